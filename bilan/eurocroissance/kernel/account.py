"""The participation account: charges, the sharing of results, the collective provision and the cover of the minimum."""

from bilan.alm.kernel.assets import share
from bilan.alm.kernel.compiler import compiled
from bilan.alm.kernel.layout import LANES, Record, Records
from bilan.eurocroissance.kernel.assets import total_assets


@compiled
def diversification(fund: Record, terms: Record, s: int) -> float:
    """What the mathematical and collective provisions leave of the assets."""
    return total_assets(fund, s) - terms.in_reserve * fund.floor[s] - fund.collective[s]


@compiled
def above_minimum(fund: Record, terms: Record, s: int) -> float:
    return diversification(fund, terms, s) - fund.units[s] * terms.minimum_unit_value


@compiled
def take_asset_fee(fund: Record, terms: Record, now: Record) -> None:
    for s in range(LANES):
        now.fees[s] = terms.asset_fee * total_assets(fund, s)
        fund.cash[s] -= now.fees[s]


@compiled
def strike_result(fund: Record, terms: Record, date: Record, now: Record) -> None:
    """Injections are repaid first, and the levy comes next. Neither may take units under their minimum."""
    rate = terms.levy if date.levies else 0.0
    kept_gains, kept_losses = (0.0, terms.carry_losses_forward) if date.levies else (1.0, 1.0)
    for s in range(LANES):
        result = diversification(fund, terms, s) - fund.units[s] * fund.unit_value[s]
        room = max(above_minimum(fund, terms, s), 0.0)
        repaid = min(fund.outstanding[s], room)
        base = fund.levy_base[s] + (fund.performance[s] if terms.on_performance > 0 else result)
        levy = min(rate * max(base, 0.0), room - repaid)
        fund.levy_base[s] = kept_gains * max(base, 0.0) + kept_losses * min(base, 0.0)
        fund.unallocated[s] += result - levy
        fund.outstanding[s] -= repaid
        fund.cash[s] -= repaid + levy
        now.clawback[s], now.levies[s] = repaid, levy


@compiled
def recover_contribution(fund: Record, terms: Record, now: Record) -> None:
    """The insurer takes back what it contributed, within the limits of R134-12, and gives up the rest."""
    for s in range(LANES):
        limit = terms.contribution_cap * max(diversification(fund, terms, s), 0.0)
        now.recovered_contribution[s] = min(fund.contribution[s], limit, fund.collective[s])
        fund.collective[s] -= now.recovered_contribution[s]
        fund.cash[s] -= now.recovered_contribution[s]


@compiled
def smooth(fund: Record, terms: Record, date: Record, history: Records, month: int) -> None:
    """Set aside what exceeds the target, or release up to it.

    The oldest amounts are used first, so the provision may hold no more than was set aside within the legal period.
    """
    then, latest, open_ended = (
        history[max(month - terms.collective_months, 0)],
        history[month],
        0.0 if date.last else 1.0,
    )
    for s in range(LANES):
        before = fund.collective[s]
        target = terms.target_growth * max(diversification(fund, terms, s) - fund.unallocated[s], 0.0)
        space = terms.collective_cap * max(fund.guarantees[s], total_assets(fund, s)) - before
        moved = max(min(fund.unallocated[s] - target, max(min(space, above_minimum(fund, terms, s)), 0.0)), -before)
        fund.set_aside[s] += max(moved, 0.0)
        latest.total[s] = fund.set_aside[s]
        recent = date.recent_collective + fund.set_aside[s] - then.total[s]
        fund.collective[s] = open_ended * min(before + moved, recent)
        fund.unallocated[s] += before - fund.collective[s]


@compiled
def allocate_profits(fund: Record, terms: Record) -> None:
    """Once earlier losses are made good: guarantees if A134-3 allows, then new units. The rest stays in the unit value."""
    for s in range(LANES):
        reserve, room = terms.in_reserve * fund.floor[s], above_minimum(fund, terms, s)
        profit = max(min(fund.unallocated[s], room), 0.0)
        fund.unallocated[s] = min(fund.unallocated[s], 0.0)
        covered = diversification(fund, terms, s) > terms.guarantee_cover * (fund.guarantees[s] - reserve)
        allowed = covered & (room > terms.free_cover * reserve)
        rise = 1 + share(terms.to_guarantee * profit if allowed else 0.0, reserve)
        fund.guarantee_factor[s] *= rise
        fund.guarantees[s] *= rise
        fund.floor[s] *= rise
        in_units = terms.to_units * profit
        issued = fund.units[s] * share(in_units, diversification(fund, terms, s) - in_units)
        fund.issued[s] += share(issued, fund.premiums[s])
        fund.units[s] += issued


@compiled
def strike_unit_value(fund: Record, terms: Record, now: Record) -> None:
    """What is missing to pay the minimum comes from the collective provision, and then from the shareholder."""
    for s in range(LANES):
        missing = max(-above_minimum(fund, terms, s), 0.0)
        released = min(missing, fund.collective[s])
        fund.collective[s] -= released
        fund.unallocated[s] += released
        now.injections[s] = missing - released
        fund.outstanding[s] += terms.clawback * now.injections[s]
        fund.cash[s] += now.injections[s]
        struck = max(share(diversification(fund, terms, s), fund.units[s]), terms.minimum_unit_value)
        fund.unit_value[s] = struck if fund.units[s] > 0 else fund.unit_value[s]


@compiled
def take_unit_fee(fund: Record, terms: Record, now: Record) -> None:
    for s in range(LANES):
        fee = terms.unit_fee * fund.units[s] * fund.unit_value[s]
        now.fees[s] += fee
        fund.cash[s] -= fee
        fund.units[s] *= 1 - terms.unit_fee
        fund.unit_factor[s] *= 1 - terms.unit_fee
        fund.issued[s] *= 1 - terms.unit_fee


@compiled
def book_expenses(fund: Record, terms: Record, market: Record, now: Record) -> None:
    """They are the insurer's, so they do not leave the fund. `expense_rate` shares them out to value each contract."""
    for s in range(LANES):
        assets = total_assets(fund, s)
        rights = assets - fund.collective[s]
        on_policies = terms.per_policy * market.expense_index[s] * fund.policies[s]
        on_reserves = terms.on_reserves * market.reserve_expense_index[s]
        now.administration_expenses[s] = on_policies + on_reserves * rights
        now.investment_expenses[s] = terms.on_assets * assets
        pooled = now.investment_expenses[s] + fund.last_cost[s] * market.cash_growth[s]
        fund.expense_rate[s] = on_reserves + share(pooled, rights)
