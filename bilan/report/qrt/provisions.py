"""S.12.01. Euro funds are insurance with profit participation, and unit-linked contracts carry no guarantee."""

from collections.abc import Mapping

from bilan.report.qrt.sources import Cells, Sources, across, down

# On these rows, unit-linked business is split by whether it has options and guarantees.
_SPLIT_ROWS = ("R0030", "R0040", "R0050", "R0080", "R0090")


def technical_provisions(sources: Sources) -> Cells:
    metrics = sources.metrics
    cells = down("C0020", _provisions(metrics, ".euro")) | down("C0150", _provisions(metrics, ""))
    for row, value in _provisions(metrics, ".unit_linked").items():
        cells[row, "C0040" if row in _SPLIT_ROWS else "C0030"] = value
    for row, euro, unit_linked in (
        ("R0260", metrics["be.expenses.euro"], metrics["be.expenses.unit_linked"]),
        ("R0300", metrics["surrender_value.euro"], metrics["statutory.reserves.unit_linked"]),
    ):
        cells |= across(row, {"C0020": euro, "C0030": unit_linked, "C0150": euro + unit_linked})
    # The best estimate holds the leakage, so benefits are what expenses leave of it.
    benefits = (
        ("R0230", "C0030", metrics["be.unit_linked"] - metrics["be.expenses.unit_linked"]),
        ("R0240", "C0020", metrics["be.guaranteed"] - metrics["be.unit_linked"] - metrics["be.expenses.euro"]),
        ("R0250", "C0020", metrics["fdb"]),
    )
    for row, column, value in benefits:
        cells |= across(row, {column: value, "C0150": value})
    return cells


def _provisions(metrics: Mapping[str, float], suffix: str) -> dict[str, float]:
    """The rows of one line of business, or of their total. No future premium is projected."""
    be, margin, ceded = (metrics[f"{name}{suffix}"] for name in ("be", "risk_margin", "treaty.ceded_be"))
    without_adjustment = metrics.get(f"be{suffix}.without_va")
    return {
        "R0030": be,
        **dict.fromkeys(("R0040", "R0050"), ceded - metrics[f"treaty.default_adjustment{suffix}"]),
        "R0080": ceded,
        "R0090": be - ceded,
        "R0100": margin,
        "R0200": be + margin,
        "R0210": be + margin - ceded,
        "R0220": be - metrics["be.annuities"] * (suffix != ".unit_linked"),
        **dict.fromkeys(("R0270", "R0280", "R0370"), 0.0),
        "R0330": 0.0 if without_adjustment is None else be,
        "R0340": (be if without_adjustment is None else without_adjustment) + margin,
    }
