"""From shocked valuations to the charge of each sub-module, gross and net (Delegated Regulation 2015/35, Art. 83, 206)."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from bilan.estimates import Figures, Values, prefixed, replicate
from bilan.scr.aggregation import aggregate_pair
from schemas.metrics import BASES

# The sub-modules that keep one of their scenarios, with the first preferred in a tie.
COMPETING = {"market.interest": ("down", "up"), "life.lapse": ("mass", "up", "down")}
_ROUNDING = 1e-12  # of assets: a smaller loss is no loss, so that it cannot decide between two scenarios


class Charge(NamedTuple):
    """`unit_linked` is the charge on that business alone. Tuples compare by net, then by gross, as the law's choice does."""

    net: float = 0.0
    gross: float = 0.0
    unit_linked: float = 0.0


def losses(central: Values, shocked: Values) -> Charge:
    """The fall in own funds, not floored. The gross one holds future discretionary benefits at their central value."""

    def fall(name: str) -> float:
        return central[name] - shocked[name]

    net = fall("assets.invested") - fall("be")
    # What is switched in pays for unit-linked benefits, like the assets held today.
    on_units = (
        fall("assets.unit_linked") - fall("be.unit_linked") + (fall("switches") if "switches" in central else 0.0)
    )
    amounts = (net, net + fall("fdb"), on_units)
    return Charge(*(amount if abs(amount) > _ROUNDING * central["assets.invested"] else 0.0 for amount in amounts))


def charge(central: Values, shocked: Values) -> Charge:
    return Charge(*(max(loss, 0.0) for loss in losses(central, shocked)))


def kept(charges: Mapping[str, Charge], preference: Iterable[str]) -> str:
    """The scenario with the largest net charge, then the largest gross one, then the first preferred."""
    return max(preference, key=lambda name: charges.get(name, Charge())[:2])


def scenarios_of(sub_module: str, names: Iterable[str]) -> list[str]:
    return [name for name in names if f"{name}.".startswith(f"{sub_module}.")]


def sub_module(name: str, central: Figures, shocked: Mapping[str, Figures], equity_correlation: float) -> Figures:
    """The figures `scr.<name>.*`, from the valuations of the scenarios named after the sub-module."""
    valuations = [central, *shocked.values()]

    def formula(values: Values) -> Values:
        base, *others = ({key: values[f"{index}.{key}"] for key in central} for index in range(len(valuations)))
        charges = {
            scenario[len(name) + 1 :]: charge(base, other) for scenario, other in zip(shocked, others, strict=True)
        }
        return prefixed(f"scr.{name}", combine(name, charges, equity_correlation))

    together = {f"{index}.{key}": figure for index, figures in enumerate(valuations) for key, figure in figures.items()}
    return replicate(formula, together)


def combine(name: str, charges: Mapping[str, Charge], equity_correlation: float) -> dict[str, float]:
    """One sub-module from the charges of its scenarios. A scenario that is missing hit nothing."""
    details = {}
    match name:
        case "market.interest":
            direction = kept(charges, COMPETING[name])
            result, details = charges.get(direction, Charge()), {"up_kept": float(direction == "up")}
        case "life.lapse":
            result = charges.get(kept(charges, COMPETING[name]), Charge())
        case "market.equity":
            type_1, others = (
                charges.get("equity_1", Charge()),
                _sum(c for key, c in charges.items() if key != "equity_1"),
            )
            result = Charge(*(aggregate_pair(a, b, equity_correlation) for a, b in zip(type_1, others, strict=True)))
        case "market.concentration":
            result = Charge(*(math.hypot(*amounts) for amounts in zip(Charge(), *charges.values(), strict=True)))
        case "market.currency":
            result = _sum(charges[scenario] for scenario in kept_by_currency(charges))
        case _:
            result = charges.get("", Charge())
    return {part: getattr(result, part) for part in (Charge._fields if name.startswith("life.") else BASES)} | details


def kept_by_currency(charges: Mapping[str, Charge]) -> list[str]:
    currencies = sorted({scenario.rpartition(".")[0] for scenario in charges})
    return [kept(charges, (f"{currency}.down", f"{currency}.up")) for currency in currencies]


def _sum(charges: Iterable[Charge]) -> Charge:
    return Charge(*map(sum, zip(Charge(), *charges, strict=True)))
