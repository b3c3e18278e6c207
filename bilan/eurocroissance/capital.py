"""Notional SCRs of the ring-fenced funds and of the remaining part (Delegated Regulation 2015/35, Art. 216, 217).

All of a fund's assets belong to its policyholders, and what is left of them above the best estimate is future transfers
to the shareholder. None of its own funds are therefore restricted (Art. 80(2)), and only the SCR is adjusted.
"""

from collections.abc import Mapping

from bilan.estimates import Figures, Values, prefixed, ratio, replicate
from bilan.scr.adjustments import absorbed_by_provisions
from bilan.scr.aggregation import basic_scr
from bilan.scr.charges import COMPETING, Charge, charge, combine, kept, kept_by_currency, scenarios_of
from bilan.scr.lines_of_business import line_of_business
from schemas.metrics import BASES, LIFE_RISKS, MARKET_RISKS
from schemas.rules import Rules

_SUB_MODULES = (*(f"market.{risk}" for risk in MARKET_RISKS), *(f"life.{risk}" for risk in LIFE_RISKS))
_AMOUNTS = {"assets.invested": "assets.ring_fenced", "be": "be.ring_fenced", "fdb": "fdb.ring_fenced"}
_NO_UNITS = {"assets.unit_linked": 0.0, "be.unit_linked": 0.0}
_NOT_IN_THE_FUND = {"assets.intangible": 0.0, **{f"scr.default.{basis}": 0.0 for basis in BASES}}


def notional_capital(
    figures: Figures, central: Figures, shocked: Mapping[str, Figures], separate: bool, rules: Rules
) -> Figures:
    """Each part's basic SCR less what its own discretionary benefits absorb, and the diversification lost between them.

    Counterparty default and intangible assets stay in the remaining part.
    """
    valuations = {"central": central, **shocked}
    read = [*_AMOUNTS, *_AMOUNTS.values()]

    def formula(values: Values) -> Values:
        parts = {name: _parts({key: values[f"{name}:{key}"] for key in read}) for name in valuations}
        whole, inside, outside = (
            {name: charge(parts["central"][part], parts[name][part]) for name in shocked} for part in range(3)
        )
        scenarios, fdb = _kept_by_the_whole(whole), values["fdb.ring_fenced"]
        fund = _notional({name: inside[name] for name in scenarios}, {**values, **_NOT_IN_THE_FUND}, fdb, rules)
        rest = _notional({name: outside[name] for name in scenarios}, values, values["fdb"] - fdb, rules)
        lost = fund + rest - values["bscr.gross"] - values["scr.adjustment.technical_provisions"]
        return {
            "scr.notional.ring_fenced": fund,
            "scr.notional.remaining": rest,
            "scr.ring_fencing": lost if separate and lost > 1e-9 * fund else 0.0,
        }

    own = {f"{name}:{key}": valuation[key] for name, valuation in valuations.items() for key in read}
    return replicate(formula, figures | own)


def _parts(valuation: Values) -> list[Values]:
    """The whole undertaking, the ring-fenced funds, and the remaining part."""
    whole = {name: valuation[name] for name in _AMOUNTS}
    fund = {name: valuation[own] for name, own in _AMOUNTS.items()}
    return [amounts | _NO_UNITS for amounts in (whole, fund, {name: whole[name] - fund[name] for name in whole})]


def _kept_by_the_whole(charges: Mapping[str, Charge]) -> list[str]:
    """Where a sub-module keeps the worst of several scenarios, it is the worst for the whole undertaking (Art. 217)."""
    chosen = [kept(charges, (f"{name}.{way}" for way in ways)) for name, ways in COMPETING.items()]
    chosen += kept_by_currency({name: charges[name] for name in scenarios_of("market.currency", charges)})
    contested = tuple(f"{name}." for name in (*COMPETING, "market.currency"))
    return [name for name in charges if name in chosen or not name.startswith(contested)]


def _notional(charges: Mapping[str, Charge], values: Values, fdb: float, rules: Rules) -> float:
    own: dict[str, float] = {}
    for name in _SUB_MODULES:
        scenarios = {key[len(name) + 1 :]: charges[key] for key in scenarios_of(name, charges)}
        if name == "market.currency":
            scenarios = {f"{key[:3]}.{way}": each for key, each in scenarios.items() for way in ("up", "down")}
        own |= prefixed(f"scr.{name}", combine(name, scenarios, rules.market.equity.correlation))
    own["scr.market.interest.up_kept"] = values["scr.market.interest.up_kept"]
    basic = basic_scr({**values, **own}, rules.market, rules.life, rules.basic)
    return basic["bscr.gross"] - absorbed_by_provisions(basic["bscr.gross"], basic["bscr.net"], fdb)


def funding(figures: Values, tax_rate: float, rules: Rules) -> Values:
    """The funds' share of the SCR, and how much of it their own future margins pay for.

    Operational risk on provisions is shared pro rata to best estimates, and the SCR pro rata to notional SCRs with it.
    """
    fund, operational = figures["scr.notional.ring_fenced"], figures["scr.operational"]
    on_provisions = operational - rules.operational.unit_linked_factor * figures["unit_linked_expenses"]
    own = fund + on_provisions * ratio(figures["be.ring_fenced"], line_of_business(figures, "euro"))
    scr = figures["scr"] * ratio(own, fund + figures["scr.notional.remaining"] + operational)
    margins = (1 - tax_rate) * (figures["assets.ring_fenced"] - figures["be.ring_fenced"])
    return {
        "eurocroissance.scr": scr,
        "eurocroissance.scr_to_premiums": scr / figures["eurocroissance.premiums"],
        "eurocroissance.self_financed_scr": margins,
        "eurocroissance.shareholder_scr": scr - margins,
    }
