"""The projection of a position, and the values read from it."""

from dataclasses import dataclass

import numpy as np

from bilan.alm.accounts import Accounts
from bilan.alm.contract_values import ContractValues
from bilan.alm.engine import simulate
from bilan.alm.kernel.company import PRESENT_VALUES
from bilan.alm.kernel_inputs import KernelInputs
from bilan.alm.position import Position
from bilan.esg.scenarios import Scenarios
from bilan.estimates import Estimate, Figures, Floats, Integers, Values, exact, ratio, replicate
from schemas.classes import SHAREHOLDER, UNIT_LINKED
from schemas.problems import ClosingError

SUPPORTS = ("euro", "unit_linked")
_NOT_OWED = ("shareholder", "tax", "switches")  # what leaves a support without being its benefit or its expense
_LEAKAGE_LIMIT, _LEAKAGE_ERRORS = 0.002, 4


@dataclass(frozen=True)
class Valuation:
    """`present_values` are by scenario, named `support.kind`. `assets` are opening values by support, and `shareholder`.

    Ring-fenced funds, if there are any, count in `euro` and are given again as `ring_fenced`.
    """

    assets: dict[str, float]
    present_values: dict[str, Floats]
    batch: Integers

    def figures(self) -> Figures:
        means = {name: Estimate.mean(values, self.batch) for name, values in self.present_values.items()}
        return replicate(_balance_sheet, means | exact(self.assets))

    def check_leakage(self) -> None:
        """Losses are skewed, so a sample that lacks its rarest scenario understates both the mean and its error.

        What the most extreme scenario weighs is therefore allowed on top of four standard errors.
        """
        leakage, assets = self.figures()["leakage"], sum(self.assets[support] for support in SUPPORTS)
        kinds = [kind for kind in PRESENT_VALUES if kind not in ("guaranteed_benefits", "switches")]
        paid = sum(self.present_values[f"{support}.{kind}"] for support in SUPPORTS for kind in kinds)
        one_scenario = ratio(np.ptp(paid), assets) / self.batch.size
        if not abs(leakage.value) <= max(_LEAKAGE_LIMIT, _LEAKAGE_ERRORS * leakage.standard_error + one_scenario):
            raise ClosingError(
                f"The projection leaks {leakage.value:.3%} of assets, with a standard error of "
                f"{leakage.standard_error:.3%}: it does not give back the value put in. Raise `esg.scenarios`."
            )


@dataclass(frozen=True)
class Projection:
    """A valuation with its accounts and the value of each contract."""

    valuation: Valuation
    accounts: Accounts
    contracts: ContractValues


def value(position: Position, scenarios: Scenarios, threads: int = 1) -> Valuation:
    """Project a position and keep only present values, in memory that does not grow with years or cohorts."""
    inputs = KernelInputs.of(position, scenarios.on(position.curve, position.inflation))
    return _valuation(position, simulate(inputs, threads).present_values, scenarios.batch)


def project(position: Position, scenarios: Scenarios, threads: int = 1) -> Projection:
    scenarios = scenarios.on(position.curve, position.inflation)
    inputs = KernelInputs.of(position, scenarios)
    simulation = simulate(inputs, threads, in_full=True)
    assert simulation.accounts is not None
    return Projection(
        _valuation(position, simulation.present_values, scenarios.batch),
        Accounts((*position.all_funds, UNIT_LINKED), simulation.accounts, scenarios.deflator, scenarios.batch),
        ContractValues.of(position, inputs, simulation.means),
    )


def _valuation(position: Position, present_values: Floats, batch: Integers) -> Valuation:
    if not np.isfinite(present_values).all():
        raise ClosingError("The projection overflowed. Check the volatilities and the curve.")
    by_support = list(zip(SUPPORTS, (present_values[:-1].sum(axis=0), present_values[-1]), strict=True))
    assets, fenced = position.assets, {}
    if position.ring_fenced:
        by_support.append(("ring_fenced", present_values[len(position.funds) : -1].sum(axis=0)))
        fenced = {"ring_fenced": assets.value_of(*position.ring_fenced)}
    return Valuation(
        {
            "euro": assets.value_of(*position.all_funds),
            **fenced,
            **{name: assets.value_of(name) for name in (UNIT_LINKED, SHAREHOLDER)},
        },
        {
            f"{support}.{kind}": row
            for support, rows in by_support
            for kind, row in zip(PRESENT_VALUES, rows, strict=True)
            if kind != "switches" or position.tied.any()
        },
        batch,
    )


def _balance_sheet(means: Values) -> Values:
    """The best estimate is what the shareholder and the tax office leave, so it holds the leakage."""

    def total(kind: str) -> float:
        return sum(means[f"{support}.{kind}"] for support in SUPPORTS)

    projected = sum(means[support] for support in SUPPORTS)
    by_support = {
        f"be.{support}": means[support] - sum(means.get(f"{support}.{kind}", 0.0) for kind in _NOT_OWED)
        for support in SUPPORTS
    }
    be = sum(by_support.values())
    fdb = means["euro.benefits"] - means["euro.guaranteed_benefits"]
    return {
        "assets.invested": projected + means[SHAREHOLDER],
        "assets.projected": projected,
        "assets.unit_linked": means[UNIT_LINKED],
        "be": be,
        **by_support,
        **{f"be.expenses.{support}": means[f"{support}.expenses"] for support in SUPPORTS},
        **({"switches": means["euro.switches"]} if "euro.switches" in means else {}),
        "be.guaranteed": be - fdb,
        "fdb": fdb,
        "pvfp": total("shareholder"),
        "pv_tax": total("tax"),
        "leakage": ratio(be - total("benefits") - total("expenses"), projected),
        **(_ring_fenced(means) if "ring_fenced" in means else {}),
    }


def _ring_fenced(means: Values) -> Values:
    return {
        "assets.ring_fenced": means["ring_fenced"],
        "be.ring_fenced": means["ring_fenced"] - means["ring_fenced.shareholder"] - means["ring_fenced.tax"],
        "fdb.ring_fenced": means["ring_fenced.benefits"] - means["ring_fenced.guaranteed_benefits"],
    }
