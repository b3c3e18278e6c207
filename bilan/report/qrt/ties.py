"""The rules that tie the templates to one another, and to the run's metrics."""

from collections.abc import Mapping

from bilan.report.qrt.formulas import Place, Rule, each
from bilan.report.qrt.identities import SHOCK_ROWS
from schemas.rules import Rules


def between_templates(cells: Mapping[Place, float], rules: Rules) -> list[Rule]:
    shocked = [
        Rule(template, row, "C0030 = S.12.01 R0090 C0150")
        for template, rows in SHOCK_ROWS.items()
        for row in rows
        if cells.get((template, row, "C0030"))
    ]
    return [*_with_balance_sheet(), *_with_provisions(), *_with_capital(rules), *shocked]


def _with_balance_sheet() -> list[Rule]:
    """An exposure may exceed its row of the balance sheet: unit-linked assets, for one, are looked through."""
    return [
        *each(
            "S.02.01",
            "C0010",
            "R0310 = S.12.01 R0080 C0020",
            "R0340 = S.12.01 R0080 C0040",
            "R0650 = S.12.01 R0200 C0020",
            "R0670 = S.12.01 R0030 C0020",
            "R0680 = S.12.01 R0100 C0020",
            "R0690 = S.12.01 R0200 C0030",
            "R0710 = S.12.01 R0030 C0040",
            "R0720 = S.12.01 R0100 C0030",
            "R0040 = S.23.01 R0160 C0050",
            "R0870 = S.23.01 R0140 C0010",
            "R1000 = S.23.01 R0700 C0060",
            "R0040 = S.25.01 R0600 C0110",
            "R0780 = S.25.01 R0630 C0110",
            "R0080 <= S.26.01 R0300 C0020",
            "R0090 + R0100 <= " + " + ".join(f"S.26.01 {row} C0020" for row in ("R0210", "R0250", "R0291", "R0292")),
            "R0360 + R0380 + R0420 <= S.26.02 R0310 C0050 + S.26.02 R0320 C0050",
        ),
        Rule("S.02.01", "C0020", "R0690 = S.12.01 R0300 C0030"),
    ]


def _with_provisions() -> list[Rule]:
    return [
        Rule("S.23.01", "C0060", "R0770 = S.12.01 R0370 C0150"),
        Rule("S.25.01", "C0100", "R0460 = S.12.01 R0250 C0150"),
        *each("S.26.06", "C0020", "R0100 = S.12.01 R0030 C0020", "R0110 = S.12.01 R0030 C0040"),
        *each(
            "S.28.01",
            "C0050",
            "R0210 = max(0, S.12.01 R0090 C0020 - S.12.01 R0250 C0020 - [be.annuities.level])",
            "R0220 = max(0, S.12.01 R0250 C0020)",
            "R0230 = max(0, S.12.01 R0090 C0040)",
        ),
    ]


def _with_capital(rules: Rules) -> list[Rule]:
    return [
        *each("S.23.01", "C0010", "R0580 = S.25.01 R0220 C0100", "R0600 = S.28.01 R0400 C0070"),
        *each("S.25.01", "R0010", "C0030 = S.26.01 R0800 C0060", "C0040 = S.26.01 R0800 C0080"),
        *each("S.25.01", "R0020", "C0030 = S.26.02 R0400 C0070", "C0040 = S.26.02 R0400 C0080"),
        *each("S.25.01", "R0030", "C0030 = S.26.03 R0900 C0060", "C0040 = S.26.03 R0900 C0080"),
        *each("S.25.01", "C0030 C0040", f"R0070 = {rules.basic.intangible_factor} * S.02.01 R0030 C0010"),
        Rule("S.25.01", "C0100", "R0130 = S.26.06 R0340 C0020"),
        Rule("S.26.06", "C0020", f"R0310 = {rules.operational.bscr_cap} * S.25.01 R0100 C0040"),
        Rule("S.28.01", "C0070", "R0310 = S.23.01 R0580 C0010"),
    ]


def with_metrics(metrics: Mapping[str, float]) -> list[Rule]:
    ratios = {"R0620": "solvency_ratio", "R0640": "mcr_ratio"}
    return [
        *each(
            "S.02.01",
            "C0010",
            "R0070 + R0220 + R0410 = [assets.invested]",
            "R0220 = [assets.unit_linked]",
            "R0030 + R0360 + R0370 + R0380 + R0420 = [assets.other]",
            "R0270 = [treaty.ceded_be]",
            "R0500 - R0040 = [assets]",
            "R0780 - R0040 = [deferred_tax]",
            "R0750 + R0770 + R0800 + R0810 + R0820 + R0830 + R0840 + R0880 = [liabilities.other]",
            "R0850 = [liabilities.subordinated]",
            "R1000 = [net_assets]",
        ),
        Rule("S.02.01", "C0020", "R1000 = [statutory.net_assets]"),
        *each(
            "S.12.01",
            "C0150",
            "R0030 = [be]",
            "R0080 - R0040 = [treaty.default_adjustment]",
            "R0100 = [risk_margin]",
            "R0250 = [fdb]",
            "R0340 - R0100 = [be.without_va]" if "be.without_va" in metrics else "R0340 - R0100 = [be]",
        ),
        *each(
            "S.23.01",
            "C0010",
            "R0070 = [surplus_funds]",
            "R0290 = [own_funds.basic]",
            "R0540 = [own_funds]",
            "R0550 = [own_funds.mcr]",
            *(f"{row} = [{name}]" for row, name in ratios.items() if name in metrics),
        ),
        *each("S.25.01", "", "R0100 C0030 = [bscr.net]", "R0100 C0040 = [bscr.gross]", "R0220 C0100 = [scr]"),
        *each("S.28.01", "", "R0250 C0060 = [capital_at_risk]", "R0400 C0070 = [mcr]"),
    ]
