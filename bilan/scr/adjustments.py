"""Deferred tax, and the loss absorption of technical provisions and of tax (Delegated Regulation 2015/35, Art. 15, 205-207)."""

from bilan.estimates import Values
from schemas.settings import Tax


def absorbed_by_provisions(gross: float, net: float, fdb: float) -> float:
    return max(0.0, min(gross - net, fdb))


def technical_provisions_adjustment(figures: Values) -> Values:
    absorbed = absorbed_by_provisions(figures["bscr.gross"], figures["bscr.net"], figures["fdb"])
    return {"scr.adjustment.technical_provisions": -absorbed}


def net_assets_before_tax(figures: Values) -> float:
    provisions = figures["be"] + figures["risk_margin"]
    return figures["assets"] - provisions - figures["liabilities.other"] - figures["liabilities.subordinated"]


def deferred_tax(figures: Values, tax: Tax, recoverable: float) -> Values:
    """The net deferred tax liability, or asset if negative, as far as it is recoverable.

    Surplus funds are policyholders' money that is only counted as capital, and bear no tax.
    """
    gap = net_assets_before_tax(figures) - figures["surplus_funds"] - figures["statutory.net_assets"]
    return {"deferred_tax": max(tax.rate * (gap - tax.opening_losses), -recoverable)}


def loss_before_tax(figures: Values) -> float:
    loss = figures["bscr.gross"] + figures["scr.adjustment.technical_provisions"] + figures["scr.operational"]
    return loss + figures.get("scr.ring_fencing", 0.0)


def deferred_tax_adjustment(figures: Values, rate: float, recoverable: float) -> Values:
    """The SCR's loss first reverses the liability, then uses what is left of the recoverable assets."""
    loss = loss_before_tax(figures)
    absorbed = min(rate * loss, figures["deferred_tax"] + recoverable)
    return {"scr.adjustment.deferred_tax": -absorbed, "scr": loss - absorbed}
