"""Profit sharing: the legal minimum, the contracts' clauses, and the PPB that smooths them towards a target."""

import math

from bilan.alm.kernel.assets import share
from bilan.alm.kernel.compiler import compiled
from bilan.alm.kernel.layout import EQUITY, LANES, PROPERTY, Record
from bilan.alm.kernel.liabilities import clip
from bilan.alm.kernel.provisions import net_unrealised_gain
from schemas.accounts import PPB_VINTAGES


@compiled
def ppb_total(fund: Record, s: int) -> float:
    total = 0.0
    for vintage in range(PPB_VINTAGES):
        total += fund.ppb[vintage, s]
    return total


@compiled
def technical_credit(fund: Record, terms: Record, now: Record, total: Record, s: int) -> float:
    """The legal account before investment income: 90% of a technical gain or all of a loss, less last year's debit."""
    balance = (
        now.loadings[s] - (now.administration_expenses[s] - total.level_expenses[s]) + total.shared_annuity_result[s]
    )
    return min(balance, terms.technical_share * balance) - fund.debit_balance[s]


@compiled
def yield_needed(fund: Record, terms: Record, now: Record, total: Record, s: int) -> float:
    """The lowest yield at which the average contract's clause, or the legal account, pays the expected rate.

    The PPB is counted first, but it never pays for guaranteed interest.
    """
    unfunded = max(total.expected_bonus[s] - fund.opening_ppb[s], 0.0)
    gross_interest = now.guaranteed_interest[s] + now.loadings[s]
    owed = gross_interest + share(unfunded, total.staying[s]) * total.opening[s]
    by_clause = owed / total.profit_shares[s] if total.profit_shares[s] > 0 else math.inf
    provisions = terms.financial_share * (total.opening[s] + fund.opening_ppb[s])
    return min(by_clause, share(gross_interest + unfunded - technical_credit(fund, terms, now, total, s), provisions))


@compiled
def realise_gains(fund: Record, terms: Record, now: Record, total: Record) -> None:
    """Sell and buy back equities and property to lift the yield as far as needed, within their net unrealised gain."""
    for s in range(LANES):
        wanted = (yield_needed(fund, terms, now, total, s) - now.asset_yield[s]) * max(fund.opening_book[s], 0.0)
        realised = clip(wanted, 0.0, max(net_unrealised_gain(fund, s), 0.0))
        on_equity = max(fund.value[EQUITY, s] - fund.book[EQUITY, s], 0.0)
        on_property = max(fund.value[PROPERTY, s] - fund.book[PROPERTY, s], 0.0)
        fraction = share(realised, on_equity + on_property)
        fund.book[EQUITY, s] += fraction * on_equity
        fund.book[PROPERTY, s] += fraction * on_property
        now.realised_gains[s] += fraction * (on_equity + on_property)


@compiled
def strike_legal_account(fund: Record, terms: Record, now: Record, total: Record) -> None:
    """The minimum bonus (A132-10 to A132-15). Loadings are both technical income and interest credited."""
    for s in range(LANES):
        financial = now.asset_yield[s] * (total.opening[s] + fund.opening_ppb[s])
        balance = technical_credit(fund, terms, now, total, s) + terms.financial_share * financial
        now.legal_minimum[s] = max(balance - now.guaranteed_interest[s] - now.loadings[s], 0.0)
        fund.debit_balance[s] = max(-balance, 0.0)


@compiled
def decide_bonuses(fund: Record, terms: Record, now: Record, total: Record) -> None:
    """Meet the target from the year's charge, then the PPB, then the margin. The expiring vintage is always paid.

    The bonus that switches took with them is owed like a clause.
    """
    for s in range(LANES):
        switched, staying = total.switch_bonus[s], total.staying[s]
        contractual, target = total.contractual_bonus[s] + switched, total.target_bonus[s] + switched
        charge = max(contractual, now.legal_minimum[s])
        charge += clip(target - charge - fund.opening_ppb[s], 0.0, terms.margin_limit * staying)
        bonuses = min(max(target, fund.ppb[0, s]), charge + fund.opening_ppb[s]) if staying > 0 else switched
        now.profit_sharing[s], now.bonuses[s] = charge, bonuses
        fund.progress[s] = clip(share(bonuses - contractual, target - contractual), 0.0, 1.0)
        fund.extra_rate[s] = share(max(bonuses - target, 0.0), staying)


@compiled
def move_ppb(fund: Record, now: Record) -> None:
    """Release the oldest vintages first, and age them all (A132-16). What is not credited is the new vintage."""
    for s in range(LANES):
        released = max(now.bonuses[s] - now.profit_sharing[s], fund.ppb[0, s])
        set_aside = now.profit_sharing[s] + released - now.bonuses[s]
        released -= fund.ppb[0, s]
        for vintage in range(1, PPB_VINTAGES):
            drawn = min(released, fund.ppb[vintage, s])
            fund.ppb[vintage - 1, s] = fund.ppb[vintage, s] - drawn
            released -= drawn
        fund.ppb[PPB_VINTAGES - 1, s] = max(set_aside, 0.0)
