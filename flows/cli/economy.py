"""The commands that export a run's scenarios, and that fit the inflation add-on to lapses."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter, validators

from flows.cli.options import HomeOption, JsonOption, RunArgument
from schemas.problems import InputError, Problem


def scenarios(
    run: RunArgument = "latest",
    /,
    *,
    out: Annotated[Path, Parameter(help="The .parquet or .csv file to write.")],
    home: HomeOption = None,
) -> None:
    """Write a run's scenarios, before any stress or volatility adjustment."""
    if out.suffix.lower() not in (".parquet", ".csv") or out.is_dir():
        raise InputError([Problem(str(out), "scenarios are written as a table", "End the name in .parquet or .csv")])

    from bilan.store import scenario_file
    from bilan.store.files import write_atomically
    from bilan.store.home import Home
    from bilan.store.runs import find_run
    from flows.export import scenarios_of

    store = Home.locate(home)
    found = find_run(store, run)
    content = scenarios_of(store, found)
    write_atomically(out, scenario_file.as_csv(content) if out.suffix.lower() == ".csv" else content)
    print(f"Wrote the scenarios of run {found.run_id} to {out}.")


def fit_inflation_lapses(
    file: Annotated[Path, Parameter(help="A table of year, inflation and lapse_rate.")],
    /,
    *,
    steepness: Annotated[
        float,
        Parameter(help="k in exp(k c) - 1, to weigh high inflation more.", validator=validators.Number(gt=0, lte=100)),
    ] = 1.0,
    json: JsonOption = False,
) -> None:
    """Fit the inflation add-on to lapses on a history, and print it as a setting."""
    from dataclasses import asdict

    from bilan.alm.inflation_lapses import fit_add_on
    from bilan.readers.inflation_history import read_inflation_history
    from bilan.readers.source import Source
    from flows.cli.output import print_json, print_problems, print_warnings

    reading = read_inflation_history(Source.read(file))
    history = reading.valid()
    fitted = fit_add_on(history["inflation"].to_numpy(float), history["lapse_rate"].to_numpy(float), steepness)
    print_problems(reading.problems)
    print_warnings(fitted.warnings)
    if json:
        print_json(asdict(fitted))
        return
    print(
        f"# Fitted on {len(history)} years: a point of inflation goes with {fitted.slope:.3f} point of lapses, "
        f"with a standard error of {fitted.slope_error:.3f}.\n"
        f"# The add-on starts from zero inflation, so structural lapses should average {fitted.structural_rate:.2%}.\n"
        f"[behaviour]\ninflation_lapses = {fitted.steps}"
    )
