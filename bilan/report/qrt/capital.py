"""S.25.01, S.26.02, S.26.06 and S.28.01: the capital requirements that are formulas rather than shocks."""

from collections.abc import Mapping

from bilan.report.qrt.layout import NAME_ROWS
from bilan.report.qrt.sources import Cells, Sources, across, down
from bilan.scr.adjustments import loss_before_tax
from bilan.scr.aggregation import aggregate, aggregate_pair
from schemas.rules import Correlation

_MODULE_ROWS = {"market": "R0010", "default": "R0020", "life": "R0030"}


def diversification(charges: Mapping[str, float], correlation: Correlation) -> float:
    """It is aggregated afresh rather than taken off the total, so that the total's rule can fail."""
    return aggregate(charges, correlation) - sum(charges.values())


def solvency_capital(sources: Sources) -> Cells:
    metrics = sources.metrics
    cells = down(
        "C0100",
        {
            "R0120": metrics.get("scr.ring_fencing", 0.0),
            "R0130": metrics["scr.operational"],
            "R0140": metrics["scr.adjustment.technical_provisions"],
            "R0150": metrics["scr.adjustment.deferred_tax"],
            **dict.fromkeys(("R0200", "R0220"), metrics["scr"]),
            "R0210": 0.0,
            "R0460": metrics["fdb"],
        },
    )
    for column, basis in (("C0030", "net"), ("C0040", "gross")):
        modules = {module: metrics[f"scr.{module}.{basis}"] for module in _MODULE_ROWS}
        rows = {_MODULE_ROWS[module]: charge for module, charge in modules.items()}
        rows["R0060"] = diversification(modules, sources.rules.basic.correlation)
        cells |= down(column, rows | {"R0070": metrics["scr.intangible"], "R0100": metrics[f"bscr.{basis}"]})
    return cells | _deferred_tax(sources)


def _deferred_tax(sources: Sources) -> Cells:
    """Deferred tax is net. An asset comes first from the losses brought forward, and the SCR's loss adds none to them."""
    metrics, tax = sources.metrics, sources.tax
    before, adjustment = metrics["deferred_tax"], metrics["scr.adjustment.deferred_tax"]
    cells: Cells = {("R0590", "C0109"): "Yes"}
    for column, net in (("C0110", before), ("C0120", before + adjustment)):
        asset = max(-net, 0.0)
        carried = min(asset, tax.rate * tax.opening_losses)
        cells |= down(column, {"R0600": asset, "R0610": carried, "R0620": asset - carried, "R0630": max(net, 0.0)})
    most = tax.rate * loss_before_tax(metrics)
    reversal = min(most, max(before, 0.0))
    from_profit = min(most - reversal, sources.own_funds.recoverable_tax_assets - max(-before, 0.0))
    return cells | down(
        "C0130",
        {"R0640": adjustment, "R0650": -reversal, "R0660": -from_profit, "R0670": 0.0, "R0680": 0.0, "R0690": -most},
    )


def counterparty_default(sources: Sources) -> Cells:
    metrics, exposures = sources.metrics, sources.exposures
    type_1, type_2 = metrics["scr.default.type_1"], metrics["scr.default.type_2"]
    together = aggregate_pair(type_1, type_2, sources.rules.default.correlation)
    cells = {
        **down("C0080", {"R0100": type_1, "R0300": type_2, "R0330": together - type_1 - type_2}),
        **down("C0050", {"R0310": exposures.overdue, "R0320": exposures.other}),
        **across("R0400", {"C0070": metrics["scr.default.net"], "C0080": metrics["scr.default.gross"]}),
    }
    largest = sources.counterparties.sort_values("loss_given_default", ascending=False, kind="stable")
    for row, name in zip(NAME_ROWS, largest.itertuples(), strict=False):
        cells |= across(row, {"C0020": name.name, "C0050": name.loss_given_default, "C0060": name.probability})
    return cells


def operational_risk(sources: Sources) -> Cells:
    metrics, volumes = sources.metrics, sources.volumes
    on_provisions, on_premiums = metrics["scr.operational.provisions"], metrics["scr.operational.premiums"]
    uncapped, cap = max(on_provisions, on_premiums), sources.rules.operational.bscr_cap * metrics["bscr.gross"]
    rows = {
        "R0100": metrics["be.euro"],
        "R0110": metrics["be.unit_linked"],
        "R0130": on_provisions,
        "R0200": volumes.premiums or 0.0,
        "R0210": volumes.unit_linked_premiums,
        "R0230": volumes.previous_premiums or 0.0,
        "R0240": volumes.previous_unit_linked_premiums,
        "R0260": on_premiums,
        "R0300": uncapped,
        "R0310": cap,
        "R0320": min(uncapped, cap),
        "R0330": metrics["unit_linked_expenses"],
        "R0340": metrics["scr.operational"],
    }
    return down("C0020", rows)


def minimum_capital(sources: Sources) -> Cells:
    metrics, rule = sources.metrics, sources.rules.mcr
    provisions = {
        "R0210": metrics["be.euro"] - metrics["fdb"] - metrics["treaty.ceded_be.euro"] - metrics["be.annuities.level"],
        "R0220": metrics["fdb"],
        "R0230": metrics["be.unit_linked"] - metrics["treaty.ceded_be.unit_linked"],
        "R0240": metrics["be.annuities.level"],
    }
    overall = {
        "R0300": metrics["mcr.linear"],
        "R0310": metrics["scr"],
        "R0320": rule.scr_cap * metrics["scr"],
        "R0330": rule.scr_floor * metrics["scr"],
        "R0340": metrics["mcr.combined"],
        "R0350": rule.absolute_floor,
        "R0400": metrics["mcr"],
    }
    return {
        ("R0200", "C0040"): metrics["mcr.linear"],
        **down("C0050", {row: max(amount, 0.0) for row, amount in provisions.items()}),
        ("R0250", "C0060"): metrics["capital_at_risk"],
        **down("C0070", overall),
    }
