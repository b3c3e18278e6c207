"""The rules that hold within each template. Their factors are those of the closing's rule set."""

from collections.abc import Mapping
from itertools import pairwise

from bilan.report.qrt.formulas import Functions, Place, Rule, each
from bilan.report.qrt.layout import EQUITY_ROWS, NAME_ROWS, TEMPLATES
from bilan.report.qrt.shocks import CURRENCY_ROWS, LIFE_SHOCKS, MARKET_SHOCKS, NIL_LIFE_ROWS
from bilan.scr.aggregation import aggregate_pair
from bilan.scr.default import Exposure, type_1_charge
from schemas.rules import DefaultRule, MarketRule, McrRule, OperationalRule, Rules, TierRule

# The rows that give values before and after a shock.
SHOCK_ROWS = {
    "S.26.01": sorted([*MARKET_SHOCKS, *CURRENCY_ROWS, *(rows[0] for rows in EQUITY_ROWS.values())]),
    "S.26.03": sorted([*LIFE_SHOCKS, *NIL_LIFE_ROWS]),
}


def identities(cells: Mapping[Place, float], rules: Rules, tax_rate: float) -> list[Rule]:
    return [
        *_balance_sheet(),
        *_provisions(),
        *_own_funds(rules.tiers),
        *_solvency_capital(tax_rate),
        *_market(rules.market),
        *_default([row for row in NAME_ROWS if ("S.26.02", row, "C0050") in cells], rules.default),
        *_life(),
        *_operational(rules.operational),
        *_minimum_capital(rules.mcr),
    ]


def functions(rules: Rules) -> Functions:
    """What a formula may call."""

    def gross_of_largest_net(*charges: float) -> float:
        return max(zip(charges[::2], charges[1::2], strict=True))[1]

    def type_1(*terms: float) -> float:
        """Of losses and probabilities in turn. A probability above 1 is left for its own rule to report."""
        pairs = zip(terms[::2], (min(probability, 1.0) for probability in terms[1::2]), strict=True)
        return type_1_charge([Exposure(str(rank), *pair) for rank, pair in enumerate(pairs)], rules.default)

    return {
        "max": max,
        "min": min,
        "aggregate": aggregate_pair,
        "gross_of_largest_net": gross_of_largest_net,
        "type_1_charge": type_1,
    }


def _balance_sheet() -> list[Rule]:
    return [
        *each(
            "S.02.01",
            "C0010 C0020",
            "R0070 = R0080 + R0090 + R0100 + R0130 + R0180 + R0190 + R0200 + R0210",
            "R0100 = R0110 + R0120",
            "R0130 = R0140 + R0150",
            "R0230 = R0240 + R0260",
            "R0270 = R0310 + R0340",
            "R0310 = R0330",
            "R0500 = R0030 + R0040 + R0070 + R0220 + R0230 + R0270 + R0360 + R0370 + R0380 + R0410 + R0420",
            "R0600 = R0650",
            "R0850 = R0860 + R0870",
            "R0900 = R0600 + R0690 + R0750 + R0770 + R0780 + R0790 + R0800 + R0810 + R0820 + R0830 + R0840 + R0850"
            " + R0880",
            "R1000 = R0500 - R0900",
        ),
        *each("S.02.01", "C0010", "R0650 = R0670 + R0680", "R0690 = R0710 + R0720"),
        *each("S.02.01", "C0020", "R0690 = R0220"),
    ]


def _provisions() -> list[Rule]:
    return [
        *each("S.12.01", " ".join(TEMPLATES["S.12.01"].blocks[0].rows), "C0150 = C0020 + C0030 + C0040"),
        *each("S.12.01", "C0020 C0040 C0150", "R0040 = R0050", "R0080 <= R0040", "R0090 = R0030 - R0080"),
        *each(
            "S.12.01",
            "C0020 C0150",
            "R0200 = R0030 + R0100",
            "R0210 = R0200 - R0080",
            "R0030 = R0230 + R0240 + R0250 + R0260 - R0270 - R0280",
        ),
        *each(
            "S.12.01",
            "C0030",
            "R0200 = R0030 C0040 + R0100",
            "R0210 = R0200 - R0080 C0040",
            "R0030 C0040 = R0230 + R0260 - R0270 - R0280",
        ),
    ]


def _own_funds(rule: TierRule) -> list[Rule]:
    overflow = "R0500 C0040 + R0500 C0030 - R0540 C0030"
    return [
        *each(
            "S.23.01",
            "R0010 R0030 R0040 R0070 R0130 R0140 R0160 R0290 R0500 R0510 R0540 R0550",
            "C0010 = C0020 + C0030 + C0040 + C0050",
        ),
        *each(
            "S.23.01",
            "C0010 C0020 C0030 C0040 C0050",
            "R0290 = R0010 + R0030 + R0040 + R0070 + R0130 + R0140 + R0160",
            "R0500 = R0290",
        ),
        *each("S.23.01", "C0020 C0030 C0040", "R0510 = R0290"),
        *each("S.23.01", "C0020", "R0540 = R0500", "R0550 = R0510", "R0130 = R0760 C0060"),
        *each(
            "S.23.01", "C0030", f"R0540 = min(R0500, {rule.restricted_share} * max(0, R0540 C0020))", "R0550 = R0540"
        ),
        *each(
            "S.23.01",
            "C0040",
            f"R0540 = min({overflow}, {rule.lower_tiers_of_scr} * R0580 C0010)",
            f"R0550 = min({overflow}, {rule.tier_2_of_mcr} * R0600 C0010)",
        ),
        *each(
            "S.23.01",
            "C0050",
            f"R0540 = min(R0500, {rule.tier_3_of_scr} * R0580 C0010, {rule.lower_tiers_of_scr} * R0580 C0010"
            " - R0540 C0040)",
        ),
        *each(
            "S.23.01",
            "C0010",
            "R0620 = R0540 / R0580",
            "R0640 = R0550 / R0600",
            "R0730 C0060 = R0010 + R0030 + R0040 + R0070 + R0160",
        ),
        *each("S.23.01", "C0060", "R0760 = R0700 - R0710 - R0720 - R0730 - R0740", "R0790 = R0770"),
    ]


def _solvency_capital(tax_rate: float) -> list[Rule]:
    return [
        *each("S.25.01", "C0030 C0040", "R0100 = R0010 + R0020 + R0030 + R0060 + R0070", "R0060 <= 0"),
        *each(
            "S.25.01",
            "C0100",
            "R0140 = -max(0, min(R0100 C0040 - R0100 C0030, R0460))",
            "R0140 <= 0",
            "R0150 <= 0",
            "R0200 = R0100 C0040 + R0120 + R0130 + R0140 + R0150",
            "R0220 = R0200 + R0210",
        ),
        *each("S.25.01", "C0110 C0120", "R0600 = R0610 + R0620"),
        *each("S.25.01", "C0120", "R0630 - R0600 = R0630 C0110 - R0600 C0110 + R0640 C0130"),
        *each(
            "S.25.01",
            "C0130",
            "R0640 = R0650 + R0660 + R0670 + R0680",
            "R0640 = R0150 C0100",
            "R0640 >= R0690",
            f"R0690 = -{tax_rate} * (R0100 C0040 + R0120 C0100 + R0130 C0100 + R0140 C0100)",
        ),
    ]


def _charges(template: str) -> list[Rule]:
    return each(
        template,
        " ".join(SHOCK_ROWS[template]),
        "C0060 = max(0, (C0020 - C0030) - (C0040 - C0050))",
        "C0080 = max(0, (C0020 - C0030) - (C0040 - C0070))",
    )


def _kept(template: str, row: str, *scenarios: str) -> list[Rule]:
    """The net charge chooses the scenario, and the gross one follows it."""
    charges = ", ".join(f"{scenario} C0060, {scenario} C0080" for scenario in scenarios)
    return [
        Rule(template, "C0060", f"{row} = max({', '.join(scenarios)})"),
        Rule(template, "C0080", f"{row} = gross_of_largest_net({charges})"),
    ]


def _market(rule: MarketRule) -> list[Rule]:
    reduced = " ".join(row for rows in EQUITY_ROWS.values() for row in rows[2:])
    return [
        *_charges("S.26.01"),
        *_kept("S.26.01", "R0100", "R0110", "R0120"),
        Rule("S.26.01", "C0020", "R0120 = R0110"),
        *each("S.26.01", "C0020 C0040", *(f"{rows[0]} = {' + '.join(rows[1:])}" for rows in EQUITY_ROWS.values())),
        *each("S.26.01", reduced, f"C0040 = (1 - {rule.equity.reduced_fall}) * C0020"),
        *each("S.26.01", "R0300", f"C0040 = (1 - {rule.property_fall}) * C0020"),
        *each("S.26.01", "R0610", f"C0040 = (1 + {rule.currency_move}) * C0020"),
        *each("S.26.01", "R0620", f"C0040 = (1 - {rule.currency_move}) * C0020"),
        *each("S.26.01", "C0020 C0030 C0040 C0050 C0060 C0070 C0080", "R0410 = R0412"),
        *each(
            "S.26.01",
            "C0060 C0080",
            f"R0200 = aggregate(R0210, R0250 + R0291 + R0292, {rule.equity.correlation})",
            "R0400 = R0410",
            "R0600 = R0610 + R0620",
            "R0700 <= 0",
            "R0800 = R0100 + R0200 + R0300 + R0400 + R0500 + R0600 + R0700",
        ),
    ]


def _default(names: list[str], rule: DefaultRule) -> list[Rule]:
    """`names` are the rows in use. The type 1 charge can be made again from them only if they are surely all there is."""
    terms = ", ".join(f"{row} C0050, {row} C0060" for row in names)
    return [
        *each("S.26.02", "C0050", *(f"{larger} >= {smaller}" for larger, smaller in pairwise(names))),
        *each("S.26.02", " ".join(names), *(["C0060 >= 0", "C0060 <= 1"] if names else [])),
        *each("S.26.02", "C0080", *([f"R0100 = type_1_charge({terms})"] if len(names) < len(NAME_ROWS) else [])),
        *each(
            "S.26.02",
            "C0080",
            f"R0300 = {rule.overdue_factor} * R0310 C0050 + {rule.type_2_factor} * R0320 C0050",
            "R0330 <= 0",
            "R0400 = R0100 + R0300 + R0330",
        ),
    ]


def _life() -> list[Rule]:
    return [
        *_charges("S.26.03"),
        *_kept("S.26.03", "R0400", "R0410", "R0420", "R0430"),
        *each("S.26.03", " ".join(SHOCK_ROWS["S.26.03"]), "C0040 = C0020"),
        *each(
            "S.26.03",
            "C0060 C0080",
            "R0800 <= 0",
            "R0900 = R0100 + R0200 + R0300 + R0400 + R0500 + R0600 + R0700 + R0800",
        ),
    ]


def _operational(rule: OperationalRule) -> list[Rule]:
    return each(
        "S.26.06",
        "C0020",
        f"R0130 = {rule.provision_factor} * max(0, R0100)",
        f"R0260 = {rule.premium_factor} * (R0200 + max(0, R0200 - {rule.growth_threshold} * R0230))",
        "R0300 = max(R0130, R0260)",
        "R0320 = min(R0300, R0310)",
        f"R0340 = R0320 + {rule.unit_linked_factor} * R0330",
    )


def _minimum_capital(rule: McrRule) -> list[Rule]:
    linear = (
        f"{rule.guaranteed} * R0210 + {rule.discretionary} * R0220 + {rule.unit_linked} * R0230 + {rule.other} * R0240"
        f" + {rule.capital_at_risk} * R0250 C0060"
    ).replace("+ -", "- ")
    return [
        *each("S.28.01", "C0050", "R0210 >= 0", "R0220 >= 0", "R0230 >= 0", "R0240 >= 0", f"R0200 C0040 = {linear}"),
        *each(
            "S.28.01",
            "C0070",
            "R0300 = R0200 C0040",
            f"R0320 = {rule.scr_cap} * R0310",
            f"R0330 = {rule.scr_floor} * R0310",
            "R0340 = min(max(R0300, R0330), R0320)",
            f"R0350 = {rule.absolute_floor}",
            "R0400 = max(R0340, R0350)",
        ),
    ]
