"""What a closing does only when it has a eurocroissance fund."""

import datetime
from dataclasses import replace
from functools import partial

import pandas as pd

from bilan.alm.book import Book
from bilan.alm.position import Position
from bilan.curves.curve import Curve
from bilan.esg.calibration import Model
from bilan.esg.scenarios import Scenarios
from bilan.estimates import Figures, exact, merged, prefixed, replicate, values_of
from bilan.eurocroissance import allocation, capital, fund, jumps, monthly, statement
from bilan.eurocroissance.cohorts import Cohorts, split
from bilan.eurocroissance.indicators import indicators
from bilan.eurocroissance.projector import RISK_NEUTRAL, World
from bilan.eurocroissance.provisions import Discounting
from bilan.readers.source import Reading
from schemas.eurocroissance import Eurocroissance, Monthly
from schemas.problems import ClosingError
from schemas.rules import EurocroissanceRule, Rules
from tasks.step import Parts, Step


@Step
def cohorts(book: Book, points: Reading[pd.DataFrame], names: list[str]) -> Parts:
    """Split the funds' cohorts by term, guarantee and premium."""
    book = split(book, points.valid(), names)
    return Parts(book=book, years=-(-int(book.cohorts["months_left"].max()) // jumps.MONTHS))


@Step
def invested(
    table: Reading[pd.DataFrame],
    book: Book,
    funds: dict[str, Eurocroissance],
    curve: Curve,
    date: datetime.date,
    rule: EurocroissanceRule,
) -> Reading[pd.DataFrame]:
    """Move some funds' assets to their target."""
    lines = table.valid()
    for name, settings in funds.items():
        lines = allocation.invested(lines, name, Cohorts.of(book, name), Discounting(settings, rule), curve, date)
    return replace(table, content=lines)


@Step
def position(position: Position, funds: dict[str, Eurocroissance], rule: EurocroissanceRule) -> Position:
    """Ring-fence the funds, and settle their units and strategies."""
    return fund.ring_fence(position, funds, rule)


@Step
def calibrate_jumps(settings: Monthly, history: Reading[pd.DataFrame] | None, date: datetime.date) -> Parts:
    """Take the equity jumps as given, or fit them on an index history."""
    found, figures = jumps.Jumps(settings.jump_intensity or 0.0, settings.jump_size or 0.0), {}
    if history and settings.jump_intensity is None:
        fit = jumps.fit(history.valid(), settings.history_start, settings.history_end or date)
        found, figures = fit.jumps, {"history_volatility": (fit.diffusion**2 + fit.jumps.variance) ** 0.5}
    figures |= {"jump_intensity": found.intensity, "jump_size": found.size}
    return Parts(jumps=found, figures=exact(prefixed("monthly", figures)))


@Step
def bridge(scenarios: Scenarios, model: Model, jumps: jumps.Jumps, years: int, seed: int) -> Scenarios:
    """Fill in the months of the scenarios."""
    return monthly.bridge(scenarios, model, jumps, years, seed)


@Step
def test(scenarios: monthly.MonthlyScenarios, accept_failures: bool) -> Parts:
    """Test the monthly martingales. A failure stops the closing unless it is accepted."""
    results = monthly.martingale_tests(scenarios)
    failed = (~results["passed"]).sum()
    failure = f"{failed} of {len(results)} martingale tests of the monthly scenarios failed."
    if failed and not accept_failures:
        raise ClosingError(f"{failure} Raise `esg.scenarios`, or set `esg.accept_failed_tests = true` to go on.")
    return Parts(results=results, warnings=[failure] if failed else [])


@Step
def project(position: Position, scenarios: Scenarios, world: World, name: str) -> Parts:
    """Project the funds month by month, for their returns and injections. No capital figure comes from here."""
    result, suffix = indicators(position, scenarios, world), "" if name == "central" else f".{name}"
    if world != RISK_NEUTRAL:
        result.tables["scenarios"]["net_value"] = float("nan")
    return Parts(
        figures={f"eurocroissance.{key}{suffix}": figure for key, figure in result.figures.items()},
        tables={key: table.assign(projection=name) for key, table in result.tables.items()},
    )


@Step
def statutory(figures: list[Figures], unstressed: Position) -> Figures:
    """Add the funds' other provisions to the statutory accounts. The shareholder funds that for the term guarantee."""
    beyond, term_provision = statement.other_provisions(unstressed)
    net_assets = merged(figures)["statutory.net_assets"].value - term_provision
    return exact({"statutory.eurocroissance": beyond + term_provision, "statutory.net_assets": net_assets})


@Step
def ring_fencing(
    figures: list[Figures], central: Figures, shocked: dict[str, Figures], separate: bool, rules: Rules
) -> Figures:
    """The notional SCRs, and the diversification lost between them."""
    return capital.notional_capital(merged(figures), central, shocked, separate, rules)


@Step
def summary(
    figures: list[Figures],
    tables: list[dict[str, pd.DataFrame]],
    position: Position,
    unstressed: Position,
    separate: bool,
    tax_rate: float,
    rules: Rules,
) -> Parts:
    """The funds' provisions and capital, their tables, and how they were treated.

    The provisions are statutory, so `position` has no volatility adjustment.
    """
    opening = exact(statement.opening_figures(position))
    together = merged([*figures, opening])
    stated = statement.treatment(values_of(together), list(position.ring_fenced), separate)
    return Parts(
        figures=opening | replicate(partial(capital.funding, tax_rate=tax_rate, rules=rules), together),
        warnings=[stated, *statement.cautions(unstressed)],
        **{key: pd.concat([each[key] for each in tables], ignore_index=True) for key in tables[0]},
    )
