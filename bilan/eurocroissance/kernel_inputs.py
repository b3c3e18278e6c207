"""A fund laid out for the monthly kernel. All that does not depend on the scenario is done here, once."""

import numpy as np

from bilan.alm import bonds
from bilan.alm.book import Book
from bilan.alm.kernel.layout import Records, allocate
from bilan.alm.position import Position
from bilan.curves.curve import Curve
from bilan.esg.hull_white import HullWhite
from bilan.estimates import Floats
from bilan.eurocroissance.allocation import GROWTH
from bilan.eurocroissance.cohorts import Cohorts
from bilan.eurocroissance.jumps import MONTHS
from bilan.eurocroissance.kernel.layout import BOND, CALENDAR, COHORT, DECREMENTS, MATURITY, TERMS, Fund
from bilan.eurocroissance.opening import Opening
from schemas.classes import BONDS
from schemas.eurocroissance import Eurocroissance, SuddenMove


def lay_out(fund: Opening, position: Position, cohorts: Cohorts, rates: HullWhite, move: SuddenMove) -> Fund:
    book, settings, last = position.book, fund.settings, int(cohorts.months_left.max())
    nominals = _nominals(position, fund.name, int(cohorts.last_years.max()))
    time = np.arange(last + 1)[:, None] / MONTHS
    level, slope = log_price(rates, position.curve, time, np.maximum(np.arange(1, nominals.size + 1) - time, 0.0), move)
    weights = np.pad(cohorts.ladder(), ((0, 0), (0, nominals.size - cohorts.last_years.max())))
    months, first, count = np.unique(cohorts.months_left, return_index=True, return_counts=True)
    return Fund(
        terms=_terms(fund, position),
        calendar=_calendar(fund, last, move),
        bonds=allocate(level.shape, BOND, level=level, slope=slope, purchase_weight=weights),
        nominals=nominals,
        cohorts=allocate(
            cohorts.rows.size,
            COHORT,
            reserve=cohorts.reserve,
            guarantee=cohorts.guarantee,
            units=fund.units(cohorts),
            premium=cohorts.premium,
            at_term=cohorts.at_term,
            instant_lapse=book.column("instant_lapse")[cohorts.rows],
            locked_months=MONTHS * settings.lock_up_years - cohorts.months_gone,
            generation=cohorts.generations()[1],
        ),
        maturities=allocate(months.size, MATURITY, month=months, first=first, end=first + count),
        decrements=_decrements(book, cohorts, settings),
    )


def log_price(rates: HullWhite, curve: Curve, time: Floats, term: Floats, move: SuddenMove) -> tuple[Floats, Floats]:
    """The log price of a zero-coupon is the first result less the second times the factor."""
    shift = move.rates * (np.round(MONTHS * time) >= move.month)
    return np.log(rates.zero_coupon(curve, time, term, 0.0)) - shift * term, rates.loading(term)


def _nominals(position: Position, name: str, years: int) -> Floats:
    assets = position.assets
    flows = assets.flows.of(assets.where("portfolio", name))
    length = max(years, int(np.ceil(flows.time.max(initial=0.0))))
    return bonds.ladder(flows, assets.market_value, assets.book_value, position.curve, length + 2)[0][1:-1].copy()


def _terms(fund: Opening, position: Position) -> Records:
    settings, rule, expenses = fund.settings, fund.discounting.rule, position.assumptions.expenses
    held = position.assets.market_value * position.assets.where("portfolio", fund.name)
    pockets = {"bonds": BONDS, "growth": GROWTH, "cash": ("cash",)}
    return allocate(
        1,
        TERMS,
        **{name: held[position.assets.where("class", *classes)].sum() for name, classes in pockets.items()},
        **{name: getattr(expenses, name) / MONTHS for name in ("per_policy", "on_reserves", "on_assets")},
        **{name: getattr(settings, name) / MONTHS for name in ("asset_fee", "unit_fee")},
        **rule.model_dump(include={"guarantee_cover", "free_cover", "contribution_cap"}),
        **settings.model_dump(include={"unit_value", "minimum_unit_value", "clawback", "levy", "carry_losses_forward"}),
        **settings.model_dump(include={"surrender_penalty", "collective_cap", "contribution"}),
        **settings.model_dump(include={"cash_share", "rebalancing_band", "dealing_cost"}),
        in_reserve=fund.discounting.in_reserve,
        short_years=rule.actuarial_years,
        to_guarantee=settings.clause.get("guarantee", 0.0),
        to_units=settings.clause.get("units", 0.0),
        on_performance=settings.levy_base == "performance",
        collective=sum(settings.collective_provision),
        collective_months=_collective_months(fund),
        target_growth=(1 + settings.target_growth) ** (settings.allocation_months / MONTHS) - 1,
        multiplier=fund.strategy.multiplier,
        growth_share=fund.strategy.share,
    )


def _collective_months(fund: Opening) -> int:
    return MONTHS * fund.discounting.rule.collective_years.get(fund.settings.type, 0)


def _calendar(fund: Opening, last: int, move: SuddenMove) -> Records:
    settings, months = fund.settings, np.arange(last + 1)
    vintages = np.array(settings.collective_provision[::-1])
    due = _collective_months(fund) - MONTHS * np.arange(vintages.size)
    return allocate(
        months.size,
        CALENDAR,
        extra_lapse=move.lapses * (months == move.month),
        recent_collective=(vintages * (months[:, None] < due)).sum(axis=1),
        levies=(months > 0) & (months % settings.levy_months == 0) | (months == last),
        allocates=(months > 0) & (months % settings.allocation_months == 0) | (months == last),
        recovers=(months == min(MONTHS * settings.contribution_years, last)) & (settings.contribution > 0),
        last=months == last,
    )


def _decrements(book: Book, cohorts: Cohorts, settings: Eurocroissance) -> Records:
    """A yearly lapse rate takes the factor for contracts in loss, then the shock of Art. 142, and is spread over months."""
    rows, years = cohorts.rows, int(cohorts.last_years.max())
    path = book.cohorts["lapse_path"].to_numpy()[rows]
    closures, partial = book.lapses[path, :years], book.partial_lapses[path, :years]
    in_loss = np.ones_like(closures)
    for left, cut in sorted(settings.lapses_in_loss.items(), reverse=True):
        in_loss[cohorts.last_years[:, None] - np.arange(years) <= left] = cut

    def monthly(rates: Floats) -> Floats:
        return 1 - (1 - book.shocked_lapses(rates, rows)).T ** (1 / MONTHS)

    fields = {}
    for state, scale in (("gain", 1.0), ("loss", in_loss)):
        lapses = fields[f"{state}_lapse"] = monthly(scale * (closures + partial))
        fields[f"{state}_closure"] = np.where(lapses >= 1, 1.0, monthly(scale * closures))
    for suffix, alive in (("", cohorts.alive), ("_policies", book.alive(book.euro.policies)[rows])):
        fields |= {f"opening{suffix}": alive.T[:years], f"closing{suffix}": alive.T[1 : years + 1]}
    return allocate((years, rows.size), DECREMENTS, **fields)
