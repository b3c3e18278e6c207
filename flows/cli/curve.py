"""The command that prints a curve."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from cyclopts import Parameter

from flows.cli.options import JsonOption, UnusedHome
from schemas.problems import InputError, Problem

if TYPE_CHECKING:
    from bilan.curves.term_structure import Curves

_FLAGS = {
    "volatility_adjustment_rate": "--va-rate",
    "ufr": "--ufr",
    "credit_risk_adjustment": "--cra",
    "date": "--date",
}


@Parameter(name="*")
@dataclass(frozen=True)
class MarketOptions:
    """The settings of `[market]` that shape a curve.

    Parameters
    ----------
    volatility_adjustment
        With the volatility adjustment.
    volatility_adjustment_rate
        Volatility adjustment, as a decimal. It implies --va. Default: EIOPA's at the date.
    ufr
        Ultimate forward rate, as a decimal. Default: EIOPA's at the date.
    credit_risk_adjustment
        Credit risk adjustment, as a decimal. Default: EIOPA's at the date.
    extrapolation_phase_in
        Phase in the 2027 convergence speed.
    """

    volatility_adjustment: Annotated[bool, Parameter(name="--va")] = False
    volatility_adjustment_rate: Annotated[float | None, Parameter(name="--va-rate")] = None
    ufr: float | None = None
    credit_risk_adjustment: Annotated[float | None, Parameter(name="--cra")] = None
    extrapolation_phase_in: Annotated[bool, Parameter(name="--phase-in")] = False

    def settings(self) -> dict[str, Any]:
        return asdict(self if self.volatility_adjustment_rate is None else replace(self, volatility_adjustment=True))


_DEFAULT = MarketOptions()


def curve(
    file: Annotated[Path, Parameter(help="EIOPA's workbook or zip, or a CSV file of spot or swap rates.")],
    /,
    *,
    date: Annotated[str | None, Parameter(help="Like 2025-12-31. Swap rates need it; a workbook has its own.")] = None,
    rules: Annotated[
        Literal["auto", "2026", "2027"], Parameter(help="The rule set. By default, the one in force at the date.")
    ] = "auto",
    market: MarketOptions = _DEFAULT,
    json: JsonOption = False,
    home: UnusedHome = None,
) -> None:
    """Print the euro curve read or built from a file, with its two shocked curves."""
    from bilan.readers.curve_file import curves_from_file
    from flows.cli.output import print_json, print_warnings

    try:
        dated, curves, warnings = curves_from_file(file, date, rules, market.settings())
    except InputError as error:
        raise InputError(map(_as_flag, error.problems)) from None
    print_warnings(warnings)
    if json:
        print_json({"date": dated, **_rates(curves)})
    else:
        _print_table(curves, str(dated or "no stated date"))


def _rates(curves: "Curves") -> dict[str, list[float]]:
    return {"spot": curves.central.spot.tolist(), "up": curves.up.spot.tolist(), "down": curves.down.spot.tolist()}


def _print_table(curves: "Curves", date: str) -> None:
    from bilan.report.terminal import rows_table
    from flows.cli.output import console

    rates = _rates(curves)
    rows = [(year, *(f"{rate:.3%}" for rate in row)) for year, row in enumerate(zip(*rates.values(), strict=True), 1)]
    console().print(f"Euro curve at {date}, volatility adjustment {curves.adjustment * 1e4:.0f} bp")
    console().print(rows_table(["maturity", *rates], rows))


def _as_flag(problem: Problem) -> Problem:
    flag = None if problem.row else _FLAGS.get((problem.column or "").removeprefix("market."))
    return Problem(flag, problem.message, problem.remedy) if flag else problem
