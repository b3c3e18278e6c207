"""The kernel against the plain projection of `reference.py`, on every account line of every year."""

import functools
from dataclasses import fields

import numpy as np
import pytest

from bilan.alm.projection import project
from bilan.alm.shock import Shock
from bilan.curves.curve import Curve
from schemas.accounts import LINES, RATES
from schemas.classes import EQUITIES
from tests.alm.random_companies import LAWS, eiopa_shock, random_company
from tests.alm.reference import Path, Reference, Stress, present_values

TOLERANCE = 1e-10
PATHS = (0, 13, 31, 39)
SOME = range(0, 100, 2)
CRASH = {"equity_1": 0.6, "equity_2": 0.5, "infrastructure": 0.7, "property": 0.75, "corporate": 0.9, "covered": 0.95}
EIOPA_2024 = Stress(
    curve=Curve.through([1, 10, 60], [0.055, 0.045, 0.035]),
    factors=dict.fromkeys(EQUITIES, 0.58) | {"property": 0.831},
    spreads={
        "sovereign": {"AA": 0.004, "BBB": 0.011, "": 0.011},
        "corporate": {"AA": 0.012, "A": 0.016, "BBB": 0.0242, "": 0.0242},
    },
    instant_lapse=0.2,
    extra_inflation=(0.015, 0.01, 0.005, 0.0),
)
CASES = {
    **{f"eiopa-2024 {seed}": (seed, EIOPA_2024) for seed in range(4)},
    **{f"central {seed}": (seed, Stress()) for seed in range(8)},
    "rates up": (5, Stress(curve=Curve.through([1, 10, 60], [0.06, 0.055, 0.04]))),
    "rates down": (1, Stress(curve=Curve.through([1, 10, 60], [-0.012, -0.002, 0.02]))),
    "crash": (2, Stress(factors=CRASH)),
    "mortality": (3, Stress(death_factor=1.15, extra_deaths=0.0015, contracts=SOME)),
    "longevity": (4, Stress(death_factor=0.8)),
    "expenses": (5, Stress(expense_factor=1.1, extra_inflation=(0.01,))),
    "lapses up": (6, Stress(lapse_factor=1.5, contracts=SOME)),
    "lapses up to everybody": (1, Stress(lapse_factor=12.0)),
    "lapses down": (7, Stress(lapse_factor=0.5, lapse_limit=0.02, contracts=SOME)),
    "small mass lapse": (0, Stress(instant_lapse=0.01)),
    "mass lapse": (1, Stress(instant_lapse=0.4, contracts=SOME)),
    "mass lapse in a crash": (7, Stress(instant_lapse=0.7, factors=CRASH, curve=Curve.flat(0.06))),
    "first-year mass lapse": (3, Stress(first_year_lapse=0.4, contracts=SOME)),
    **{name: (name, Stress()) for name in LAWS},
    "every law, eiopa-2024": ("every law", EIOPA_2024),
    "every law, crash": ("every law", Stress(factors=CRASH, death_factor=1.15, lapse_factor=1.5, contracts=SOME)),
    "every law, mass lapse": ("every law", Stress(instant_lapse=0.4, contracts=SOME)),
    "marginal, eiopa-2024": ("marginal", EIOPA_2024),
    "marginal, mass lapse": ("marginal", Stress(instant_lapse=0.95)),
}
BRANCHES = {
    *("term", "partial lapses", "everybody lapses", "end of the table", "dynamic lapses up", "dynamic lapses down"),
    *("mass lapse from cash", "mass lapse from sales", "negative cash", "negative fund", "book assets not positive"),
    *("bond gain capitalised", "bond loss absorbed", "capitalisation reserve used up"),
    *("impairment", "impairment written back", "PRE by thirds", "PRE at its cap"),
    *("gains realised for the clause", "gains realised for the law", "technical loss", "debit balance"),
    *("legal minimum binds", "clauses bind", "margin given up", "margin limit", "negative credited rate"),
    *("forced release", "younger vintages drawn", "early wind-up", "final gain", "final loss"),
    *("repo at the closing date", "repo in a later year", "pledge above the target"),
    *("repo of the whole need", "repo of all sovereigns", "repo at the asset limit"),
    *("no repo: bonds above the threshold", "no repo: small need"),
    *("tax loss", "tax refund", "tax losses capped", "tax losses used up"),
    *("multi-support", "inflation add-on", "switch back", "satisfied, so no switch", "switch after a forced release"),
    *("switch to main", "switch to bonds", "switch to property", "switch to equity"),
}
UNIT_LINKED_LINES = [
    *("instant_lapses", "deaths", "lapses", "maturities", "final_benefits", "levies", "guaranteed_benefits"),
    *("administration_expenses", "investment_expenses", "loadings", "result", "distribution", "tax"),
    *("reserves", "policies", "switches_in", "switches_out"),
]


def as_shock(stress, position):
    if stress is EIOPA_2024:
        return eiopa_shock(position, stress.curve)
    rows = position.book.cohort.size
    return Shock(
        **{each.name: getattr(stress, each.name) for each in fields(stress) if each.name not in ("factors", "spreads")}
        | {
            "asset_factors": np.array([stress.factors.get(kind, 1.0) for kind in position.assets.lines["class"]]),
            "contracts": None if stress.contracts is None else np.isin(np.arange(rows), stress.contracts),
        }
    )


@functools.cache
def by_reference(case):
    """The accounts and present values of each path, and the branches that they took."""
    seed, stress = CASES[case]
    company = random_company(seed)
    tables = {kind: company.read(kind) for kind in ("model_points", "assets", "lapses", "mortality")}
    reference = Reference(tables, company.settings, company.curve, stress)
    scenarios, results = company.scenarios().on(reference.curve), {}
    for index in PATHS:
        path = Path(scenarios, index)
        accounts = reference.project(path)
        results[index] = accounts, present_values(accounts, path)
    return results, reference.reached


@pytest.mark.parametrize("case", CASES)
def test_the_kernel_agrees_with_the_reference(case):
    seed, stress = CASES[case]
    company = random_company(seed)
    position = company.position()
    kernel = project(as_shock(stress, position).apply(position), company.scenarios())
    assets = kernel.valuation.assets["euro"] + kernel.valuation.assets["unit_linked"]
    scales = dict.fromkeys(RATES, 1.0) | {"policies": company.read("model_points")["policies"].sum()}

    for index, (accounts, values) in by_reference(case)[0].items():
        assert tuple(accounts) == kernel.accounts.portfolios
        gaps = []
        for row, (portfolio, years) in enumerate(accounts.items()):
            for name in UNIT_LINKED_LINES if portfolio == "unit_linked" else LINES:
                for year, found in enumerate(kernel.accounts.line(name)[row, :, index].tolist()):
                    if name in RATES and not years[year]["expected_rate"]:
                        continue  # a rate means nothing before the first year or once nobody stays
                    if not abs(found - years[year][name]) <= TOLERANCE * scales.get(name, assets):
                        gaps.append((year, portfolio, name, found, years[year][name]))
        assert not gaps, f"scenario {index}, as (year, portfolio, line, kernel, reference): {sorted(gaps)[:8]}"
        found = {name: row[index] for name, row in kernel.valuation.present_values.items()}
        found = {"euro.switches": 0.0, "unit_linked.switches": 0.0} | found
        assert found == pytest.approx(dict(values), rel=0, abs=TOLERANCE * assets)


def test_the_cases_reach_every_branch():
    assert set().union(*(by_reference(case)[1] for case in CASES)) == BRANCHES
