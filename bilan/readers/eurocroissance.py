"""Checks that each eurocroissance fund can work: its settings against the law, and against its contracts and assets."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from bilan.curves.curve import Curve
from bilan.eurocroissance import jumps
from bilan.eurocroissance.cohorts import contract_terms
from bilan.eurocroissance.provisions import Discounting, in_months
from bilan.readers.rules import rules_for
from bilan.readers.source import Reading, Readings
from schemas.classes import RESERVED_PORTFOLIOS
from schemas.esg import Inflation
from schemas.eurocroissance import Eurocroissance
from schemas.problems import InputError, Problem, Severity, for_rows
from schemas.rules import EurocroissanceRule
from schemas.settings import Settings

_WORST_GAP, _NOTABLE_GAP = 0.01, 0.0001


def eurocroissance_problems(
    settings: Settings, file: str, readings: Readings, curve: Curve | None
) -> Iterator[Problem]:
    """`file` is that of the settings, and `curve` the closing's, if it could be built."""
    points, assets = (readings.get(kind) for kind in ("model_points", "assets"))
    if points and points.is_valid:
        table = points.valid()
        stray = (
            table["guarantee_level"].notna() & (table["euro_reserve"] > 0) & table["fund"].isin(list(settings.funds))
        )
        message = "only a eurocroissance fund has a term guarantee, and `{fund}` is a euro fund"
        yield from _rows(points.file, table[stray], "guarantee_level", message, "Leave it empty, or correct the fund")
    if not settings.eurocroissance:
        return
    yield from _scenario_problems(settings, file, readings)
    yield from _jump_problems(settings, file, readings, curve)
    if (move := settings.monthly.sudden_move) and points and points.is_valid:
        last = points.valid()["term"][points.valid()["fund"].isin(list(settings.eurocroissance))].max()
        if move.month > 12 * last:
            message = f"the last contract matures in {last:g} years, before the move"
            yield Problem(file, message, "Choose an earlier month", column="monthly.sudden_move.month")
    rule = rules_for(settings.date, settings.rules).eurocroissance
    for name, fund in settings.eurocroissance.items():
        if name in settings.funds or name in RESERVED_PORTFOLIOS:
            yield Problem(file, "the name is taken", "Give the fund another one", column=f"eurocroissance.{name}")
            continue
        yield from _legal_problems(name, fund, file, rule)
        if points and points.is_valid:
            own = points.valid().query("fund == @name and euro_reserve > 0")
            yield from _contract_problems(own, points.file, settings.esg.horizon, Discounting(fund, rule), curve)
            if assets and assets.is_valid:
                yield from _balance_problems(name, fund, file, own["euro_reserve"].sum(), assets)


def _rows(file: str, rows: pd.DataFrame, column: str, message: str, remedy: str, **options: Any) -> list[Problem]:
    def problem(row: int) -> Problem:
        return Problem(file, message.format(**rows.loc[row].to_dict()), remedy, int(row), column, **options)

    return for_rows(list(rows.index), problem)


def _scenario_problems(settings: Settings, file: str, readings: Readings) -> Iterator[Problem]:
    if "scenarios" in readings:
        message = "a eurocroissance fund needs monthly scenarios, which bilan can only draw within its own yearly ones"
        yield Problem(file, message, "Remove it", column="inputs.scenarios")
    if settings.market.symmetric_adjustment is None and any(
        f.invest_at_closing for f in settings.eurocroissance.values()
    ):
        message = "it is not stated, so the equities bought by `invest_at_closing` are shocked with an adjustment of 0"
        yield Problem(file, message, "Give EIOPA's figure", None, "market.symmetric_adjustment", "warning")


def _jump_problems(settings: Settings, file: str, readings: Readings, curve: Curve | None) -> Iterator[Problem]:
    history, monthly = readings.get("index_history"), settings.monthly
    found = jumps.Jumps(monthly.jump_intensity or 0.0, monthly.jump_size or 0.0)
    if history and monthly.jump_intensity is not None:
        message = "nothing is fitted on it, since the jumps are given"
        remedy = "Remove monthly.jump_intensity and monthly.jump_size to fit them"
        yield Problem(file, message, remedy, None, "inputs.index_history", "warning")
    elif history and history.is_valid:
        try:
            found = jumps.fit(history.valid(), monthly.history_start, monthly.history_end or settings.date).jumps
        except ValueError as error:
            remedy = "Give a longer or a daily history, or state monthly.jump_intensity and monthly.jump_size"
            yield Problem(history.file, f"no jumps can be fitted: {error}", remedy)
    if found.variance and curve and all(reading.is_valid for reading in readings.values()):
        yield from (replace(problem, file=file) for problem in _oversized(found, settings, readings, curve))


def _oversized(found: jumps.Jumps, settings: Settings, readings: Readings, curve: Curve) -> tuple[Problem, ...]:
    """The volatility that must hold the jumps may itself be calibrated. Inflation has no part in it."""
    from bilan.esg.calibration import calibrate
    from bilan.eurocroissance.monthly import check_jumps

    esg, points = settings.esg.model_copy(update={"jarrow_yildirim": Inflation()}), readings["model_points"].valid()
    terms = points["term"][points["fund"].isin(list(settings.eurocroissance)) & (points["euro_reserve"] > 0)].dropna()
    quotes, implied = (
        readings[kind].valid() if kind in readings else None for kind in ("swaptions", "equity_volatilities")
    )
    if terms.empty or (quotes is None and None in (esg.mean_reversion, esg.rate_volatility)):
        return ()  # each is refused by its own check
    if implied:
        esg = esg.model_copy(update={"equity_implied_volatility": implied.as_yearly_volatilities()})
    years = -(-int(in_months(terms).max()) // jumps.MONTHS)
    try:
        check_jumps(calibrate(curve, quotes, esg).model, found, min(years, esg.horizon))
    except InputError as error:
        return error.problems
    return ()


def _legal_problems(name: str, fund: Eurocroissance, file: str, rule: EurocroissanceRule) -> Iterator[Problem]:
    limits = {
        "levy": rule.levy_caps[fund.levy_base],
        "surrender_penalty": rule.penalty_cap,
        "lock_up_years": rule.longest_lock_up,
        "contribution_years": rule.contribution_years,
        "collective_cap": rule.collective_caps.get(fund.type, 1.0),
    }
    for key, limit in limits.items():
        if getattr(fund, key) > limit:
            # R134-3 no longer caps the levy, although the market keeps to the earlier limits.
            severity: Severity = "warning" if (key, fund.type) == ("levy", "pacte") else "error"
            message = f"{getattr(fund, key):g} is above the {'usual' if severity == 'warning' else 'legal'} {limit:g}"
            yield Problem(file, message, "Check it", None, f"eurocroissance.{name}.{key}", severity)
    if (
        len(fund.collective_provision) > (years := rule.collective_years.get(fund.type, 1))
        and fund.collective_provision[0]
    ):
        message, key = f"the provision must be used within {years} years", f"eurocroissance.{name}.collective_provision"
        yield Problem(file, message, f"Give at most {years} amounts", column=key)


def _contract_problems(
    own: pd.DataFrame, file: str, horizon: int, discounting: Discounting, curve: Curve | None
) -> list[Problem]:
    checks = (
        (own["term"].isna(), "term", "a eurocroissance contract needs a term", "Give the years left"),
        (own["term"] > horizon, "term", "the term of {term:g} years is past the horizon", "Raise esg.horizon"),
        (own["guarantee_level"].isna(), "guarantee_level", "the cell is empty", "Give the level, such as 0.8, or 0"),
        (own["premium"] == 0, "premium", "the contract has a value and no premium", "Give it, or leave it empty"),
    )
    problems = [problem for failing, *words in checks for problem in _rows(file, own[failing], *words)]
    if not problems and len(own) and curve and discounting.in_reserve:
        terms = contract_terms(own)
        months, guarantees = (
            terms["months_left"].to_numpy(),
            (terms["guarantee_ratio"] * own["euro_reserve"]).to_numpy(),
        )
        level = discounting.opening_yield(months, guarantees, curve)
        rows = own.assign(provision=guarantees * discounting.factors(level, months), level=level)
        message = (
            "the guarantee needs a mathematical provision of {provision:,.0f} at a yield of {level:.2%}, which leaves no "
            "diversification provision in a value of {euro_reserve:,.0f}"
        )
        remedy = "Lower the guarantee, or choose a type of fund that discounts it more"
        problems += _rows(
            file, rows[rows["provision"] >= (1 - 1e-9) * rows["euro_reserve"]], "guarantee_level", message, remedy
        )
    for column in ("guaranteed_rate", "profit_share", "euro_loading"):
        message, remedy = (
            "a eurocroissance fund does not read it",
            "Set it to 0: the fund's section has its charges and clause",
        )
        problems += _rows(file, own[own[column] != 0], column, message, remedy, severity="warning")
    for column in ("behaviour", "multi_support", "last_credited_rate", "last_expected_rate"):
        stated, message = own[own[column].notna() & (own[column] != "")], "a eurocroissance fund does not read it"
        remedy = "Leave it empty: these contracts lapse by the table and `lapses_in_loss`"
        problems += _rows(file, stated, column, message, remedy, severity="warning")
    return problems


def _balance_problems(
    name: str, fund: Eurocroissance, file: str, values: float, assets: Reading[pd.DataFrame]
) -> Iterator[Problem]:
    lines, key = assets.valid().query("portfolio == @name"), f"eurocroissance.{name}"
    message, remedy = (
        "a eurocroissance fund's bonds must have fixed coupons",
        "Give its expected flows as a fixed-rate bond",
    )
    yield from _rows(assets.file, lines[lines["coupon_type"] != "fixed"], "coupon_type", message, remedy)
    if values == 0:
        yield Problem(
            file, "no contract has a value in this fund", "Remove it, or check the contracts' fund", column=key
        )
        return
    held, rights = lines["market_value"].sum(), values + sum(fund.collective_provision)
    if (gap := abs(held / rights - 1)) > _NOTABLE_GAP:
        message = f"assets are worth {held:,.0f}, and contracts and the collective provision {rights:,.0f}"
        if gap > _WORST_GAP:
            yield Problem(
                file, message, "They must be equal: put other assets in the portfolio `shareholder`", column=key
            )
        else:
            yield Problem(file, message, "The gap goes to the unit value", None, key, "warning")
