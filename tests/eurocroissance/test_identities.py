"""Random funds against the plain reference, and the identities that hold in every month and scenario."""

from dataclasses import replace

import numpy as np
import pytest

from bilan.alm import projection
from bilan.alm.shock import Shock
from bilan.curves.curve import Curve
from bilan.eurocroissance.kernel.assets import exp
from schemas.accounts import BENEFITS, EXPENSES
from tests.eurocroissance.funds import NAME, random_fund, seeds
from tests.eurocroissance.reference import Reference


def shocked(position):
    """A crash that calls for an injection at once in most funds, with a fall in rates and a mass lapse on half of them."""
    crash = np.where(position.assets.where("class", "equity_1", "property"), 0.3, 1.0)
    half = np.arange(position.book.cohort.size) % 2 == 0
    return Shock(
        curve=Curve.flat(0.01), asset_factors=crash, death_factor=1.15, instant_lapse=0.4, contracts=half
    ).apply(position)


@pytest.mark.parametrize("seed", seeds(2, 12))
def test_the_kernel_agrees_with_the_reference(seed):
    company = random_fund(seed)
    position, scenarios = company.position(), company.scenarios()
    months = company.months(scenarios)
    for lane in {months["injections"].sum(axis=0).argmax(), months["unit_value"][-1].argmax()}:
        for line, expected in Reference(company, position, scenarios, lane).run().items():
            assert months[line][:, lane] == pytest.approx(expected, rel=1e-9, abs=1e-8), line


@pytest.mark.parametrize("seed", seeds(4, 12))
def test_assets_are_the_sum_of_rights_and_units_keep_their_minimum(seed):
    company = random_fund(seed)
    position, scenarios = company.position(), company.scenarios()
    for each in (position, shocked(position)):
        months = company.months(scenarios, position=each)
        rights = sum(months[f"{name}_provision"] for name in ("mathematical", "diversification", "collective"))
        assert np.abs(months["assets"] - rights).max() < 1e-9
        assert (
            np.abs(months["bonds"] + months["growth"] + months["cash"] + months["dealing_costs"] - rights).max() < 1e-9
        )
        assert months["unit_value"].min() >= company.settings.eurocroissance[NAME].minimum_unit_value
        assert np.abs(months["assets"][-1]).max() < 1e-9
        assert (months["clawback"].cumsum(axis=0) <= months["injections"].cumsum(axis=0) + 1e-9).all()
        ended = sum(months[f"policy_{name}"].sum(axis=0) for name in ("deaths", "lapses", "maturities"))
        assert ended == pytest.approx(position.book.euro.policies.sum())


@pytest.mark.parametrize("seed", seeds(4, 8))
def test_nothing_leaks_on_the_forward_curve(seed):
    company = random_fund(seed)
    position, forward = company.position(), company.scenarios().certainty_equivalent()
    for each in (position, shocked(position)):
        assert abs(projection.value(each, forward).figures()["leakage"].value) < 1e-12


def test_leakage_is_under_a_thousandth():
    company = random_fund(2)
    company.document["esg"] |= {"scenarios": 4096, "rate_volatility": 0.007, "equity_volatility": 0.24}
    leakage = projection.value(company.position(), company.scenarios()).figures()["leakage"]
    assert abs(leakage.value) < 0.001 and leakage.standard_error < 0.0005


@pytest.mark.parametrize("seed", range(4))
def test_contracts_values_and_yearly_accounts_add_up_to_the_valuation(seed):
    company = random_fund(seed)
    position, scenarios = shocked(company.position()), company.scenarios()
    result = projection.project(position, scenarios)
    values = result.valuation.present_values
    paid = (values["euro.benefits"] + values["euro.expenses"]).mean()
    assert result.contracts.best_estimates(position.book)[0].sum() == pytest.approx(paid, rel=1e-10)
    assert (values["euro.guaranteed_benefits"] <= values["euro.benefits"] + 1e-9).all()
    yearly = result.accounts.line(*BENEFITS, *EXPENSES)[0] * result.accounts.deflator
    assert yearly.sum(axis=0).mean() + result.accounts.line("instant_lapses")[0, 1, 0] == pytest.approx(paid)


@pytest.mark.parametrize("seed", range(4))
def test_surrender_values_are_what_a_lapse_of_everyone_pays(seed):
    company = random_fund(seed)
    company.document["eurocroissance"][NAME] |= {"lock_up_years": 0}
    position = company.position()
    position = Shock(
        curve=Curve.flat(0.02), asset_factors=np.where(position.assets.where("class", "equity_1"), 0.4, 1.0)
    ).apply(position)
    months = company.months(position=Shock(instant_lapse=1.0).apply(position))
    assert months["lapses"][0] == pytest.approx(position.surrender_values.sum())
    assert np.abs(months["assets"]).max() < 1e-9 and all(np.isfinite(line).all() for line in months.values())


def test_merging_contracts_and_adding_threads_change_nothing():
    company = random_fund(1)
    company.document["esg"] |= {"scenarios": 150}
    merged, apart, scenarios = company.position(), company.position(merge=False), company.scenarios()
    assert len(merged.book.cohorts) < len(apart.book.cohorts)
    one, two, unmerged = (
        projection.value(position, scenarios, threads).present_values
        for position, threads in ((merged, 1), (merged, 2), (apart, 1))
    )
    for name, values in one.items():
        assert np.array_equal(values, two[name]) and values == pytest.approx(unmerged[name], rel=1e-10, abs=1e-10)


def test_a_shocked_curve_needs_no_new_draw():
    company = random_fund(0)
    position, drawn_before = company.position(), company.scenarios()
    company.curve = Curve.flat(0.05)
    position = replace(position, curve=company.curve)
    rescaled, redrawn = (
        projection.value(position, each).figures()["be"] for each in (drawn_before, company.scenarios())
    )
    assert rescaled.value == pytest.approx(redrawn.value, rel=1e-9)


def test_the_kernel_s_exponential():
    points = np.linspace(-10, 10, 401)
    assert [exp.py_func(x) for x in points] == pytest.approx(np.exp(points), rel=1e-13)
