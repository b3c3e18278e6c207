"""Commands that make or look at inputs, and run no flow."""

from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter, validators

from flows.cli.options import FolderArgument, HomeOption, JsonOption, SetOption, ThreadsOption, parse_changes
from schemas.problems import InputError, Problem

# Taken so that a script can pass the same options to every command.
UnusedHome = Annotated[HomeOption, Parameter(show=False)]
UnusedThreads = Annotated[ThreadsOption, Parameter(show=False)]
_FLAGS = {
    "volatility_adjustment_rate": "--va-rate",
    "ufr": "--ufr",
    "credit_risk_adjustment": "--cra",
    "date": "--date",
}
Count = Annotated[int | None, Parameter(validator=validators.Number(gte=1))]


def init(
    folder: Path,
    /,
    *,
    example: str = "resilient",
    model_points: Count = None,
    bonds: Count = None,
    seed: Count = None,
    home: UnusedHome = None,
) -> None:
    """Write a commented closing folder to edit.

    Parameters
    ----------
    folder
        A new or empty folder.
    example
        `resilient`, `constrained`, `inflation`, `eurocroissance`, `forecast`, `by-hand`, or `synthetic` for a realistic
        book of any size.
    model_points
        Contracts in a synthetic book. Default: 10,000.
    bonds
        Bonds in a synthetic book. Default: 100.
    seed
        Seed of a synthetic book. Default: 1.
    """
    from bilan.examples.folders import write_example

    sizes = {"contracts": model_points, "bonds": bonds, "seed": seed}
    write_example(example, folder, **{name: size for name, size in sizes.items() if size is not None})
    settings, command = ("closing", "close") if (folder / "closing.toml").is_file() else ("forecast", "forecast")
    print(f"Wrote the `{example}` example to {folder}. Edit its {settings}.toml, then run `bilan {command} {folder}`.")


def validate(
    folder: FolderArgument,
    /,
    *,
    set_: SetOption = None,
    json: JsonOption = False,
    home: UnusedHome = None,
    threads: UnusedThreads = None,
) -> None:
    """Check the inputs, list every problem, and run nothing else."""
    from bilan.readers.folder import Folder
    from bilan.readers.validation import validate_folder
    from flows.cli.output import print_json, print_warnings

    validation = validate_folder(Folder.open(folder, parse_changes(set_)))
    validation.raise_errors()
    print_warnings(validation.warnings)
    if json:
        print_json({"warnings": validation.warnings, "checks": validation.record.to_dict("records")})
    else:
        print(f"The inputs are valid. Checks: {len(validation.record)}. Warnings: {len(validation.warnings)}.")


def curve(
    file: Path,
    /,
    *,
    va: bool = False,
    date: str | None = None,
    rules: Literal["auto", "2026", "2027"] = "auto",
    ufr: float | None = None,
    cra: float | None = None,
    va_rate: float | None = None,
    phase_in: bool = False,
    json: JsonOption = False,
    home: UnusedHome = None,
) -> None:
    """Print the euro curve read or built from a file, with its two shocked curves.

    Parameters
    ----------
    file
        EIOPA's workbook or zip, or a CSV file of spot or swap rates.
    va
        With the volatility adjustment.
    date
        The curve's date, as 2025-12-31. Swap rates need it; a workbook has its own.
    rules
        The rule set. By default, the one in force at the date.
    ufr
        Ultimate forward rate, as a decimal. Default: EIOPA's at the date.
    cra
        Credit risk adjustment, as a decimal. Default: EIOPA's at the date.
    va_rate
        Volatility adjustment, as a decimal. It implies --va. Default: EIOPA's at the date.
    phase_in
        Phase in the 2027 convergence speed.
    """
    from bilan.readers.curve_file import curves_from_file
    from bilan.report.terminal import rows_table
    from flows.cli.output import console, print_json, print_warnings

    settings = {
        "volatility_adjustment": va or va_rate is not None,
        "volatility_adjustment_rate": va_rate,
        "ufr": ufr,
        "credit_risk_adjustment": cra,
        "extrapolation_phase_in": phase_in,
    }
    try:
        dated, curves, warnings = curves_from_file(file, date, rules, settings)
    except InputError as error:
        raise InputError(_as_flag(problem) for problem in error.problems) from None
    print_warnings(warnings)
    rates = {"spot": curves.central.spot.tolist(), "up": curves.up.spot.tolist(), "down": curves.down.spot.tolist()}
    if json:
        print_json({"date": dated, **rates})
        return
    rows = [
        (year, *(f"{rate:.3%}" for rate in row)) for year, row in enumerate(zip(*rates.values(), strict=True), start=1)
    ]
    console().print(
        f"Euro curve at {dated or 'no stated date'}, volatility adjustment {curves.adjustment * 1e4:.0f} bp"
    )
    console().print(rows_table(["maturity", *rates], rows))


def _as_flag(problem: Problem) -> Problem:
    flag = None if problem.row else _FLAGS.get((problem.column or "").removeprefix("market."))
    return Problem(flag, problem.message, problem.remedy) if flag else problem
