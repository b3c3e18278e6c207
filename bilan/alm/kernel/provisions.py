"""French statutory reserves on the asset side, and the investment income that is left after them."""

from bilan.alm.kernel.assets import share
from bilan.alm.kernel.compiler import compiled
from bilan.alm.kernel.layout import EQUITY, LANES, PROPERTY, Record


@compiled
def move_capitalisation_reserve(fund: Record, terms: Record, now: Record) -> None:
    """The year's net gain on bonds goes to the reserve after tax, and a loss draws on it (R343-14, A343-3-1)."""
    for s in range(LANES):
        now.capitalised[s] = max(now.bond_gains[s], -fund.capitalisation_reserve[s])
        fund.capitalisation_reserve[s] += (1 - terms.tax_rate) * now.capitalised[s]


@compiled
def lasting_impairment(cost: float, value: float, threshold: float) -> float:
    return cost - value if value < threshold * cost else 0.0


@compiled
def net_unrealised_gain(fund: Record, s: int) -> float:
    """On equities and property together, over their cost net of impairments."""
    value = fund.value[EQUITY, s] + fund.value[PROPERTY, s]
    return value - fund.book[EQUITY, s] - fund.book[PROPERTY, s] + fund.impairment[s]


@compiled
def impair(fund: Record, terms: Record, now: Record) -> None:
    """Write a pool down to market value while it is far below cost (PDD)."""
    for s in range(LANES):
        impairment = lasting_impairment(fund.book[EQUITY, s], fund.value[EQUITY, s], terms.impairment_threshold)
        impairment += lasting_impairment(fund.book[PROPERTY, s], fund.value[PROPERTY, s], terms.impairment_threshold)
        now.impairment_charge[s] = impairment - fund.impairment[s]
        fund.impairment[s] = impairment


@compiled
def move_pre(fund: Record, terms: Record, now: Record) -> None:
    """Build the liquidity-risk provision by thirds of the net unrealised loss, and never beyond it (R343-5)."""
    for s in range(LANES):
        loss = max(-net_unrealised_gain(fund, s), 0.0)
        pre = min(fund.pre[s] + terms.pre_share * loss, loss)
        now.pre_charge[s] = pre - fund.pre[s]
        fund.pre[s] = pre


@compiled
def strike_yield(fund: Record, now: Record) -> None:
    for s in range(LANES):
        earned = now.bond_income[s] + now.dividends[s] + now.rents[s] + now.cash_interest[s]
        realised = now.realised_gains[s] + now.bond_gains[s] - now.capitalised[s]
        charges = now.impairment_charge[s] + now.pre_charge[s] + now.investment_expenses[s] + now.repo_interest[s]
        now.investment_income[s] = earned + realised - charges
        now.asset_yield[s] = share(now.investment_income[s], fund.opening_book[s])
