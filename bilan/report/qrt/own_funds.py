"""S.23.01."""

from collections.abc import Mapping

from bilan.report.qrt.sources import Cells, Sources, across, down

TIER_COLUMNS = {"C0020": "unrestricted", "C0030": "restricted", "C0040": "tier_2", "C0050": "tier_3"}
_DEBT_COLUMNS = {"C0030": "tier_1", "C0040": "tier_2", "C0050": "tier_3"}


def own_funds(sources: Sources) -> Cells:
    """The reconciliation reserve is what named items leave of unrestricted Tier 1: its own formula is left to check it."""
    metrics, settings = sources.metrics, sources.own_funds
    named = {
        "R0010": settings.share_capital,
        "R0030": settings.share_premium,
        "R0040": settings.initial_fund,
        "R0070": metrics["surplus_funds"],
    }
    reserve = metrics["own_funds.basic.unrestricted"] - sum(named.values())
    tax_asset = max(-metrics["deferred_tax"], 0.0)
    debt = {column: metrics[f"liabilities.subordinated.{tier}"] for column, tier in _DEBT_COLUMNS.items()}
    unrestricted = named | {"R0130": reserve}
    capital = {"R0580": "scr", "R0600": "mcr", "R0620": "solvency_ratio", "R0640": "mcr_ratio"}
    reconciliation = {
        "R0700": metrics["net_assets"],
        "R0720": settings.foreseeable_dividends,
        "R0730": sum(named.values()) + tax_asset,
        "R0760": reserve,
        **dict.fromkeys(("R0710", "R0740", "R0770", "R0790"), 0.0),
    }
    return {
        **down("C0010", unrestricted),
        **down("C0020", unrestricted),
        **across("R0140", {"C0010": sum(debt.values()), **debt}),
        **across("R0160", {"C0010": tax_asset, "C0050": tax_asset}),
        **_by_tier(metrics),
        **down("C0010", {row: metrics[name] for row, name in capital.items() if name in metrics}),
        **down("C0060", reconciliation),
    }


def _by_tier(metrics: Mapping[str, float]) -> Cells:
    cells: Cells = {}
    rows = {"R0540": "own_funds", "R0550": "own_funds.mcr"} | dict.fromkeys(
        ("R0290", "R0500", "R0510"), "own_funds.basic"
    )
    for row, name in rows.items():
        tiers = {column: metrics[f"{name}.{tier}"] for column, tier in TIER_COLUMNS.items()}
        # Tier 3 cannot meet the MCR, so its cell is closed on those two rows.
        left_out = tiers.pop("C0050") if row in ("R0510", "R0550") else 0.0
        cells |= across(row, {"C0010": metrics[name] - left_out, **tiers})
    return cells
