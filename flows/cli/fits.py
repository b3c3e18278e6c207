"""The commands that fit behaviour laws on a history, and print them as settings."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter, validators

from flows.cli.options import JsonOption, SetOption, UnusedHome, parse_changes


def fit_cap(file: Path, /, *, set_: SetOption = None, json: JsonOption = False, home: UnusedHome = None) -> None:
    """Calibrate the cap on the expected rate. --set takes the keys of `[behaviour]`, such as dynamic_lapse=upper.

    Parameters
    ----------
    file
        A table of year, credited_rate, livret_a, ten_year_rate, inflation and dynamic_lapse_rate.
    """
    import datetime

    from bilan.alm import behaviour_fits
    from bilan.readers.documents import validated, with_changes
    from bilan.readers.histories import read_cap_history
    from bilan.readers.rules import rules_for
    from bilan.readers.source import Source
    from flows.cli.output import print_json, print_problems, print_warnings
    from schemas.behaviour import Behaviour

    changes = {key.removeprefix("behaviour."): value for key, value in parse_changes(set_).items()}
    given = validated(Behaviour, with_changes({"expected_rate": {"law": "capped"}}, changes), Source("--set", b""))
    reading, lapses = read_cap_history(Source.read(file)), given.dynamic_lapse
    lapses = rules_for(datetime.date.max).dynamic_lapse[lapses] if isinstance(lapses, str) else lapses
    fit = behaviour_fits.fit_cap(reading.valid(), given.expected_rate, lapses)
    print_problems(reading.problems)
    print_warnings(fit.warnings)
    if json:
        print_json(asdict(fit))
        return
    print("# Year  Observed  With the cap  Without")
    for row, fitted, uncapped in zip(reading.valid().iloc[1:].itertuples(), fit.fitted, fit.uncapped, strict=True):
        print(f"# {row.year:.0f}  {row.dynamic_lapse_rate:z8.2%}  {fitted:z12.2%}  {uncapped:z7.2%}")
    print(f'[behaviour.expected_rate]\nlaw = "capped"\ncap = {fit.cap:g}')


def fit_switching(
    file: Path,
    /,
    *,
    direct: Annotated[
        bool, Parameter(help="Regress the rate on the gap, and not the reverse as the preset does.")
    ] = False,
    json: JsonOption = False,
    home: UnusedHome = None,
) -> None:
    """Fit the regression law of switching.

    Parameters
    ----------
    file
        A table of year, switching_rate, credited_rate and unit_linked_return.
    """
    from bilan.alm import behaviour_fits
    from bilan.readers.histories import read_switching_history
    from bilan.readers.source import Source
    from flows.cli.output import print_json, print_problems, print_warnings

    reading = read_switching_history(Source.read(file))
    fit = behaviour_fits.fit_switching(reading.valid())
    line = fit.direct if direct else fit.inverted
    print_problems(reading.problems)
    print_warnings(fit.warnings)
    if json:
        print_json(asdict(line) | asdict(fit))
        return
    print(
        f"# On {len(reading.valid())} years, R2 is {fit.r_squared:.4f}. The slope is {fit.inverted.slope:.4f} by inverting "
        f"the gap's regression on the rate, and {fit.direct.slope:.4f} with --direct.\n"
        f'[behaviour.switching]\nlaw = "regression"\nintercept = {line.intercept:.6g}\nslope = {line.slope:.6g}'
    )


def fit_inflation_lapses(
    file: Annotated[Path, Parameter(help="A table of year, inflation and lapse_rate.")],
    /,
    *,
    steepness: Annotated[
        float,
        Parameter(help="k in exp(k c) - 1, to weigh high inflation more.", validator=validators.Number(gt=0, lte=100)),
    ] = 1.0,
    json: JsonOption = False,
    home: UnusedHome = None,
) -> None:
    """Fit the inflation add-on to lapses on a history, and print it as a setting."""
    from bilan.alm.inflation_lapses import fit_add_on
    from bilan.readers.histories import read_inflation_history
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
