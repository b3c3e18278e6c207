"""Stress files, section by section, and changes to input columns."""

import functools
from dataclasses import replace

import numpy as np
import pytest

from bilan.alm.projection import value
from bilan.alm.stress import stress_shock, stressed_adjustment
from bilan.curves.curve import MATURITIES, Curve
from bilan.curves.stress import stressed_structure
from bilan.curves.term_structure import Quotes, TermStructure
from bilan.readers.folder import read_input
from bilan.readers.rules import rule_set
from bilan.readers.source import Source
from schemas.problems import InputError
from schemas.settings import Market
from schemas.stress import CurveStress, Stress
from tests.companies import bond, holding
from tests.curves.examples import PAR_RATES, TENORS, YEAR_END
from tests.mass_lapse.quiet import quiet
from tests.scr.figures import RULES

OWN = {"portfolio": "shareholder"}
ASSETS = [
    holding("equity_1", 1000, **OWN),
    holding("equity_2", 200, **OWN),
    holding("property", 300, **OWN),
    bond(400 / 1.03**5, "2029-12-31", nominal=400, rating="AA", **OWN),
    bond(500 / 1.03**3, "2027-12-31", nominal=500, kind="corporate", rating="BBB", **OWN),
]
POINT = {"unit_linked_reserve": 1000, "unit_linked_loading": 0.01}
SETTINGS = {"esg.horizon": 2, "expenses.per_policy": 2, "unit_linked.mix": {"infrastructure": 1}}
COMPANY = quiet([POINT], ASSETS, SETTINGS, lapses=0.1)
GRADED = "{ AAA = 0.001, AA = 0.002, A = 0.003, BBB = 0.004, BB = 0.005, B = 0.006, CCC = 0.007, unrated = 0.008 }"


def by_hand(prices=(1, 1, 1, 1), rate=0.03, spreads=(0, 0), instant=0.0, lapses=0.1, expenses=1.0, inflation=(0, 0)):
    units, listed, unlisted, buildings = prices
    # The curve and the spreads each reprice a bond from its yield before the stress, and the two changes multiply.
    factors = [1.03 / ((1 + rate) * (1.03 + spread)) for spread in spreads]
    bonds = 400 * factors[0] ** 5 + 500 * factors[1] ** 3
    stay, index = 1 - lapses, (1 + inflation[0]) / (1 + rate)
    loadings = 1000 * units * 0.01 * stay * (1 + 0.99 * stay)
    costs = 2 * expenses * index * (1 + stay * (1 + inflation[1]) / (1 + rate))
    return {
        "assets": 1000 * units + 1000 * listed + 200 * unlisted + 300 * buildings + bonds,
        "be": 1000 * units - (1 - instant) * (loadings - costs),
    }


@functools.cache
def opened():
    return COMPANY.position(), COMPANY.scenarios()


SECTIONS = {
    "curve": ("shifts = 0.01\nextrapolate = false", {"rate": 0.04}),
    "spreads": (f"sovereign = {GRADED}\ncorporate = 0.02", {"spreads": (0.002, 0.02)}),
    "equity": ("change = -0.4\nby_class = { equity_2 = -0.5 }", {"prices": (0.6, 0.6, 0.5, 1)}),
    "property": ("change = -0.2", {"prices": (1, 1, 1, 0.8)}),
    "lapses": ("instant = 0.2\nchange = 0.5", {"instant": 0.2, "lapses": 0.15}),
    "expenses": ("change = 0.3", {"expenses": 1.3}),
    "inflation": ("extra = [0.05, 0.02]", {"inflation": (0.05, 0.02)}),
}


@pytest.mark.parametrize("section", SECTIONS)
def test_each_section(section):
    text, changes = SECTIONS[section]
    stress = read_input("stress", Source("stress.toml", f"[{section}]\n{text}\n".encode())).valid()
    position, scenarios = opened()
    quotes = Quotes(MATURITIES, position.curve.spot)
    structure = TermStructure(quotes, YEAR_END, Market(), RULES.curve, RULES.market.interest)
    curve = stressed_structure(structure, stress.curve, 1).basic().central
    stressed = stress_shock(stress, 1, position.assets, curve).apply(position)
    found = {"assets": stressed.assets.market_value.sum(), "be": value(stressed, scenarios).figures()["be"].value}
    assert found == pytest.approx(by_hand(**changes), rel=1e-10)


def test_all_sections_in_a_closing(close, tmp_path):
    text = "".join(f"[{section}]\n{text}\n" for section, (text, _) in SECTIONS.items())
    (COMPANY.write(tmp_path) / "stress.toml").write_text(text)
    changes = {name: change for _, each in SECTIONS.values() for name, change in each.items()}
    close(tmp_path, {"stress": "stress.toml"}).check(by_hand(**changes | {"prices": (0.6, 0.6, 0.5, 0.8)}))


def test_a_zero_scale_is_no_stress(close):
    central = close(COMPANY)
    central.check(by_hand())
    assert close(COMPANY, {"stress": "eiopa-2024", "stress_scale": 0}).run.metrics == pytest.approx(
        central.run.metrics, rel=1e-12
    )


def test_a_scaled_change_stops_at_its_bound():
    stress = Stress(equity={"change": -0.4, "symmetric_adjustment": -0.06}, lapses={"instant": 0.4})
    position = opened()[0]
    for scale, equity, instant, adjustment in ((0.5, 0.8, 0.2, -0.02), (3, 0, 0.99, -0.1)):
        shock = stress_shock(stress, scale, position.assets, position.curve)
        found = shock.asset_factors[0], shock.instant_lapse, stressed_adjustment(stress, scale, 0.02, 0.1)
        assert found == pytest.approx((equity, instant, adjustment))
    assert stressed_adjustment(Stress(), 1, 0.02, 0.1) == 0.02


def par_rates(curve):
    discount = curve.discount(MATURITIES)
    return (1 - discount) / np.cumsum(discount)


@pytest.mark.parametrize("published", [False, True], ids=["swaps", "published"])
@pytest.mark.parametrize("rules", ["2026", "2027"])
def test_swap_rates_move_by_the_stated_shifts(rules, published):
    """To the rounding of two curves to five decimals. The long end goes back to the same UFR."""
    rule = rule_set(rules)
    structure = TermStructure(Quotes(TENORS, PAR_RATES, True), YEAR_END, Market(), rule.curve, rule.market.interest)
    before = structure.basic().central
    if published:
        quotes = Quotes(MATURITIES, before.spot, adjusted_rates=before.spot + 0.002)
        structure = replace(structure, quotes=quotes)
    stressed = stressed_structure(structure, CurveStress(maturities=(1, 10), shifts=(0.02, 0.011)), 0.5)
    after = stressed.basic().central
    move = (par_rates(after) - par_rates(before))[[0, 3, 9, 19]]
    assert move == pytest.approx([0.01, 0.0085, 0.0055, 0.0055], rel=0, abs=1e-5)
    assert abs(after.spot[-1] - before.spot[-1]) < 0.0055 / 3
    if published:
        np.testing.assert_allclose(stressed.adjusted().central.spot, Curve(after.spot + 0.002).spot, atol=1e-12)


@pytest.mark.parametrize(
    ("text", "row", "words"),
    [
        ("[equity]\n\nchange = -42\n", 3, "equity.change"),
        ("[equity]\nchnage = -0.4\n", 2, "Did you mean `equity.change`?"),
        ("\n[curve]\nmaturities = [1, 10]\nshifts = [0.01]\n", 2, "Give one shift for each maturity"),
        ("[spreads]\ncorporate = { AAA = 0.01 }\n", 2, "spreads.corporate.AA"),
        ("[lapses]\ninstant = \n", 2, "TOML"),
    ],
)
def test_a_bad_file_is_refused_with_its_line_and_a_remedy(text, row, words):
    reading = read_input("stress", Source("stress.toml", text.encode()))
    problem = reading.problems[0]
    assert not reading.is_valid
    assert (problem.file, problem.row) == ("stress.toml", row)
    assert problem.remedy
    assert words in str(problem)


def test_an_unknown_stress_names_the_built_in_ones(close):
    with pytest.raises(InputError, match="Set `stress` to `none`, `eiopa-2024` or a file"):
        close(COMPANY, {"stress": "eiopa-2042"})


def test_adjusting_columns_equals_editing_the_files(close):
    changes = {
        "adjust.model_points.unit_linked_loading": 0.02,
        "adjust.lapses.rate": {"scale": 2, "add": 0.05},
        "adjust.assets.market_value": {"scale": 0.96875},
    }
    assets = [line | {"market_value": 0.96875 * line["market_value"]} for line in ASSETS]
    edited = close(quiet([POINT | {"unit_linked_loading": 0.02}], assets, SETTINGS, lapses=0.25))
    assert close(COMPANY, changes).run.metrics == pytest.approx(edited.run.metrics, rel=1e-9)
    assert edited["be"] != pytest.approx(by_hand()["be"])
