"""A treaty on one unit-linked contract with no volatility and no expenses, so that every figure has a closed form."""

from math import sqrt

import pandas as pd
import pytest

from bilan.estimates import exact
from bilan.readers.folder import Folder
from bilan.readers.validation import validate_folder
from bilan.reinsurance.review import review
from schemas.defences import Treaty
from schemas.problems import errors
from tests.mass_lapse.quiet import quiet

RESERVE, LOADING, STAY, RATE, HORIZON, PREMIUM, DEFAULT = 1e6, 0.01, 0.95, 1.03, 4, 0.023, 0.0005
COMPANY = quiet(
    [{"unit_linked_reserve": RESERVE, "unit_linked_loading": LOADING}],
    changes={"treaty": {"enabled": True, "premium_rate": PREMIUM}},
    lapses=0.05,
)


def left(date):
    return (RATE * STAY * (1 - LOADING)) ** date


def margin(date):
    """The value of future loadings, for a reserve of 1."""
    return sum(STAY**year * (1 - LOADING) ** (year - 1) * LOADING for year in range(1, HORIZON - date + 1))


def in_force(date):
    return left(date) * (1 - margin(date)) / (1 - margin(0))


def pair(first, second):
    return sqrt(first**2 + 0.5 * first * second + second**2)


PROFITS = RESERVE * margin(0)


def by_hand(timing="instant", trigger="excess", years=2):
    def loss(rate):
        return PROFITS * (rate if timing == "instant" else 1 - (1 - rate) / STAY)

    capacity, window = loss(0.4) - loss(0.19), 0.43 if timing == "instant" else 0.4
    premium = PREMIUM * capacity
    later = premium * sum(in_force(date) / RATE**date for date in range(1, min(years, HORIZON)))
    ceded = -premium - later
    indemnity = capacity * min((window - 0.05 * (trigger == "excess") - 0.19) / 0.21, 1)
    after = (indemnity / RATE - premium - later * (1 - window) / STAY) * (1 - 0.5 * DEFAULT / (1 - DEFAULT))
    mass = loss(0.4) - (after - ceded)
    gross, life = pair(loss(0.4), 0.0015 * PROFITS), pair(mass, 0.0015 * PROFITS)
    default = 3 * sqrt(DEFAULT * (1 - DEFAULT)) * 0.5 * (ceded + 0.5 * (gross - life))
    risk_margin = 0.06 * sum(
        (pair(life, default) if date < years else gross) * left(date) / RATE ** (date + 1) for date in range(HORIZON)
    )
    equity = 0.39 * PROFITS
    scr = sqrt(equity**2 + life**2 + default**2 + 0.5 * (equity * life + equity * default + life * default))
    return {
        "be": RESERVE - PROFITS,
        "treaty.capacity": capacity,
        "treaty.premium": premium,
        "treaty.ceded_be": ceded,
        "treaty.indemnity": indemnity,
        "treaty.recovery": after - ceded,
        "treaty.risk_mitigation": gross - life,
        "treaty.capital_efficiency": premium / (pair(equity, gross) - scr),
        "scr.life.lapse.mass.net": mass,
        "scr.life.lapse.unit_linked": mass,
        "scr.default.net": default,
        "scr": scr,
        "scr.without_treaty": pair(equity, gross),
        "risk_margin": risk_margin,
        "own_funds": PROFITS + ceded - risk_margin,
        "mcr.linear": 0.007 * (RESERVE - PROFITS - ceded) + 0.0007 * PROFITS,
        "liquidity.liquid_assets": 0.35 * RESERVE,
        "liquidity.liquid_liabilities": 0.5 * (RESERVE - PROFITS),
        "liquidity.net_flow": -0.05 * RATE * RESERVE - premium,
        "liquidity.mass_lapse.net_flow.euro": indemnity - premium,
    }


@pytest.mark.parametrize("trigger", ["excess", "total"])
@pytest.mark.parametrize("timing", ["instant", "first_year"])
def test_both_triggers_and_timings(close, timing, trigger):
    changes = {"behaviour.mass_lapse_timing": timing, "treaty.trigger": trigger}
    closed = close(COMPANY, None if (timing, trigger) == ("instant", "excess") else changes)
    expected = by_hand(timing, trigger)
    closed.check(expected)
    assert any("uses only" in warning for warning in closed.run.warnings) == (trigger == "excess")

    stayed = 0.6 if timing == "instant" else 0.6 / STAY
    flows = closed.table("liquidity", situation="mass_lapse", indicator="net_flow", support="euro", year=2)
    # Under the first-year timing the opening best estimate, which the premium is scaled from, holds the loss.
    opening = 1 if timing == "instant" else (RESERVE - PROFITS) / (RESERVE - PROFITS * stayed)
    assert flows["mean"].item() == pytest.approx(-expected["treaty.premium"] * stayed * in_force(1) * opening)


def test_cover_to_the_end_lowers_the_risk_margin_in_every_year(close):
    close(COMPANY, {"treaty.years": 10}).check(by_hand(years=10))


def test_half_a_year_of_cover_counts_for_half(close):
    close(COMPANY, {"treaty.years": 0.5}).check(
        {name: by_hand(years=1)[name] / 2 for name in ("treaty.premium", "treaty.indemnity", "treaty.recovery")}
    )


def test_a_capacity_as_a_share_of_the_loss(close):
    close(COMPANY, {"treaty.capacity_share": 0.5}).check({"treaty.capacity": 0.5 * 0.4 * PROFITS})


def test_a_treaty_in_the_money_is_cut_for_default(close):
    """Attached at 1%, it pays a tenth of its capacity for the ordinary 5%."""
    terms = {"attachment": 0.01, "detachment": 0.41, "trigger": "total", "capacity": 1000, "years": 1, "rating": "BBB"}
    ceded = 100 / RATE - 23
    cut = 0.5 * 0.0024 / 0.9976 * ceded
    closed = close(COMPANY, {f"treaty.{name}": value for name, value in terms.items()})
    closed.check({"treaty.default_adjustment": -cut, "treaty.ceded_be": ceded - cut})


def test_the_lapse_of_a_stress_adds_to_the_window_and_shrinks_later_premiums(close, tmp_path):
    (COMPANY.write(tmp_path) / "run.toml").write_text("[lapses]\ninstant = 0.1\n")
    closed = close(tmp_path, {"stress": "run.toml", "treaty.detachment": 0.6})
    capacity = 0.41 * PROFITS
    closed.check(
        {
            "treaty.capacity": capacity,
            "treaty.indemnity": capacity * (1 - 0.9 * 0.6 * STAY - 0.05 - 0.19) / 0.41,
            "treaty.ceded_be": -PREMIUM * capacity * (1 + 0.9 * in_force(1) / RATE),
        }
    )


def test_the_premium_and_the_reinsurer_rerun_no_projection(close):
    close(COMPANY)
    weaker = close(COMPANY, {"treaty.premium_rate": "model", "treaty.rating": "BB", "treaty.reinsurer": "Other Re"})
    assert "scr.treaty.cession" in weaker.run.tasks["ran"]
    assert not [name for name in weaker.run.tasks["ran"] if name.startswith("project")]
    assert weaker["treaty.premium_rate"] == pytest.approx(1.15 * weaker["treaty.pure_premium_rate"])
    loss = 0.5 * (weaker["treaty.ceded_be"] + 0.5 * weaker["treaty.risk_mitigation"])
    weaker.check({"scr.default.net": 5 * sqrt(0.012 * 0.988) * loss})


def test_the_loss_and_the_indemnity_by_lapse_rate(close):
    closed = close(COMPANY)
    basis = closed.table("treaty_basis").set_index("lapse_rate").loc[[0.1, 0.3, 0.7]] / PROFITS
    assert basis["loss"].tolist() == pytest.approx([0.1, 0.3, 0.7])
    assert basis["in_layer"].tolist() == pytest.approx([0, 0.11, 0.21])
    assert basis["indemnity"].tolist() == pytest.approx([0, 0.3 * STAY - 0.19, 0.21])
    assert any(warning.startswith("Basis risk: at a 40% mass lapse") for warning in closed.run.warnings)


def test_a_quantile_out_of_reach_is_refused_before_the_closing(tmp_path):
    def refused(changes):
        folder = Folder.open(COMPANY.write(tmp_path), {"treaty.pricing.quantile": 0.02} | changes)
        return [problem.column for problem in errors(validate_folder(folder).problems)]

    assert refused({}) == ["treaty.pricing.quantile"]
    assert refused({"treaty.pricing.jump_size": 0.3}) == refused({"treaty.enabled": False}) == []


def test_a_calm_lapse_history_is_priced_with_a_warning(close, tmp_path):
    rows = "".join(f"{2010 + year}-12-31,{0.05 + 0.002 * (year % 3)}\n" for year in range(12))
    (COMPANY.write(tmp_path) / "history.csv").write_text(f"date,rate\n{rows}")
    closed = close(tmp_path, {"inputs.lapse_history": "history.csv"})
    assert closed["treaty.lapse_quantile"] == pytest.approx(0.4, abs=1e-5)
    assert any("shows no jump" in warning for warning in closed.run.warnings)


def warnings(capacity=100.0, indemnity=100.0, gap=0.0, **terms):
    basis = pd.DataFrame({"lapse_rate": [0.2, 0.3], "in_layer": [0.0, 50.0], "indemnity": [0.0, 50.0 + gap]})
    return review(
        Treaty(**terms),
        exact({"treaty.capacity": capacity, "treaty.indemnity": indemnity, "treaty.ordinary_lapse_rate": 0.05}),
        basis,
    )


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ({"years": 0.9}, "less than 12 months"),
        ({"notice_months": 11}, "under 12 months' notice"),
        ({"all_or_nothing": True}, "all or nothing"),
        ({"exclusions": ("tax change", "fraud")}, "exclusions (tax change; fraud)"),
        ({"capacity": 0.0}, "no capacity"),
        ({"indemnity": 76.0}, "uses only 76%"),
        ({"gap": -20.0}, "at a 30% mass lapse, the treaty pays 20 less"),
        ({"gap": 20.0}, "pays 20 more"),
    ],
)
def test_each_point_of_attention(case, words):
    (warning,) = warnings(**case)
    assert words in warning


def test_a_sound_treaty_has_no_warning():
    assert warnings(years=1, notice_months=12, gap=4.0) == []
