"""The rows and columns of the annual solo templates, with the codes of EIOPA's data point model 2.8.2."""

from collections.abc import Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Block:
    """One grid of a template. Each two spaces before a row's label indent it by a level, and `totals` stand out."""

    title: str
    columns: dict[str, str]
    rows: dict[str, str]
    totals: tuple[str, ...] = ()


@dataclass(frozen=True)
class Template:
    title: str
    blocks: tuple[Block, ...]

    def places(self) -> Iterator[tuple[str, str]]:
        """Every row and column, in reading order."""
        return ((row, column) for block in self.blocks for row in block.rows for column in block.columns)

    def label(self, row: str, column: str) -> str:
        for block in self.blocks:
            if row in block.rows and column in block.columns:
                return block.rows[row].strip()
        raise KeyError(f"the template `{self.title}` has no cell {row} {column}")


NAME_ROWS = tuple(f"R{number:04}" for number in range(110, 201, 10))

# The row of each equity class in S.26.01, then those of its ordinary, strategic and long-term holdings.
EQUITY_ROWS = {
    "equity_1": ("R0210", "R0221", "R0230", "R0231"),
    "equity_2": ("R0250", "R0261", "R0270", "R0271"),
    "infrastructure_corporate": ("R0291", "R0293", "R0294", "R0295"),
    "infrastructure": ("R0292", "R0296", "R0297", "R0298"),
}

_VALUES = {"C0010": "Solvency II value", "C0020": "Statutory value"}
_ASSETS = {
    "R0030": "Intangible assets",
    "R0040": "Deferred tax assets",
    "R0070": "Investments, other than for unit-linked contracts",
    "R0080": "  Property",
    "R0090": "  Participations",
    "R0100": "  Equities",
    "R0110": "    Listed equities",
    "R0120": "    Unlisted equities",
    "R0130": "  Bonds",
    "R0140": "    Government bonds",
    "R0150": "    Corporate bonds",
    "R0180": "  Collective investment undertakings",
    "R0190": "  Derivatives",
    "R0200": "  Deposits other than cash equivalents",
    "R0210": "  Other investments",
    "R0220": "Assets held for unit-linked contracts",
    "R0230": "Loans and mortgages",
    "R0240": "  Loans on policies",
    "R0260": "  Other loans and mortgages",
    "R0270": "Reinsurance recoverables",
    "R0310": "  Life and health similar to life, excluding unit-linked",
    "R0330": "    Life, excluding health and unit-linked",
    "R0340": "  Life unit-linked",
    "R0360": "Insurance and intermediaries receivables",
    "R0370": "Reinsurance receivables",
    "R0380": "Trade receivables",
    "R0410": "Cash and cash equivalents",
    "R0420": "Other assets",
    "R0500": "Total assets",
}
_LIABILITIES = {
    "R0600": "Technical provisions, life excluding unit-linked",
    "R0650": "  Life, excluding health and unit-linked",
    "R0670": "    Best estimate",
    "R0680": "    Risk margin",
    "R0690": "Technical provisions, unit-linked",
    "R0710": "  Best estimate",
    "R0720": "  Risk margin",
    "R0750": "Provisions other than technical provisions",
    "R0770": "Deposits from reinsurers",
    "R0780": "Deferred tax liabilities",
    "R0790": "Derivatives",
    "R0800": "Debts owed to credit institutions",
    "R0810": "Other financial liabilities",
    "R0820": "Insurance and intermediaries payables",
    "R0830": "Reinsurance payables",
    "R0840": "Trade payables",
    "R0850": "Subordinated liabilities",
    "R0860": "  Not in basic own funds",
    "R0870": "  In basic own funds",
    "R0880": "Other liabilities",
    "R0900": "Total liabilities",
    "R1000": "Excess of assets over liabilities",
}

_LINES_OF_BUSINESS = {
    "C0020": "With profit participation",
    "C0030": "Unit-linked",
    "C0040": "Unit-linked, without options and guarantees",
    "C0150": "Total life",
}
_PROVISIONS = {
    "R0030": "Gross best estimate",
    "R0040": "Recoverables before the adjustment for default",
    "R0050": "  From reinsurance, other than finite and special purpose vehicles",
    "R0080": "Recoverables after the adjustment for default",
    "R0090": "Best estimate less recoverables",
    "R0100": "Risk margin",
    "R0200": "Technical provisions",
    "R0210": "Technical provisions less recoverables",
    "R0220": "Best estimate of products with a surrender option",
    "R0230": "Future guaranteed and discretionary benefits",
    "R0240": "Future guaranteed benefits",
    "R0250": "Future discretionary benefits",
    "R0260": "Future expenses and other outflows",
    "R0270": "Future premiums",
    "R0280": "Other inflows",
    "R0300": "Surrender value",
    "R0330": "Best estimate subject to the volatility adjustment",
    "R0340": "Technical provisions without the volatility adjustment",
    "R0370": "Expected profit in future premiums",
}

_TIERS = {
    "C0010": "Total",
    "C0020": "Tier 1 unrestricted",
    "C0030": "Tier 1 restricted",
    "C0040": "Tier 2",
    "C0050": "Tier 3",
}
_OWN_FUNDS = {
    "R0010": "Ordinary share capital",
    "R0030": "Share premium account",
    "R0040": "Initial fund of a mutual",
    "R0070": "Surplus funds",
    "R0130": "Reconciliation reserve",
    "R0140": "Subordinated liabilities",
    "R0160": "Net deferred tax assets",
    "R0290": "Total basic own funds",
    "R0500": "Own funds available to meet the SCR",
    "R0510": "Own funds available to meet the MCR",
    "R0540": "Own funds eligible to meet the SCR",
    "R0550": "Own funds eligible to meet the MCR",
    "R0580": "SCR",
    "R0600": "MCR",
    "R0620": "Ratio of eligible own funds to the SCR",
    "R0640": "Ratio of eligible own funds to the MCR",
}
_RECONCILIATION = {
    "R0700": "Excess of assets over liabilities",
    "R0710": "Own shares",
    "R0720": "Foreseeable dividends",
    "R0730": "Other basic own-fund items",
    "R0740": "Adjustment for ring-fenced funds",
    "R0760": "Reconciliation reserve",
    "R0770": "Expected profit in future premiums, life",
    "R0790": "Total expected profit in future premiums",
}

_MODULES = {
    "R0010": "Market risk",
    "R0020": "Counterparty default risk",
    "R0030": "Life underwriting risk",
    "R0060": "Diversification",
    "R0070": "Intangible asset risk",
    "R0100": "Basic SCR",
}
_SCR = {
    "R0120": "Adjustment for the aggregation of ring-fenced funds' notional SCRs",
    "R0130": "Operational risk",
    "R0140": "Loss-absorbing capacity of technical provisions",
    "R0150": "Loss-absorbing capacity of deferred taxes",
    "R0200": "SCR before capital add-on",
    "R0210": "Capital add-on",
    "R0220": "SCR",
    "R0460": "Net future discretionary benefits",
}
_DEFERRED_TAX = {
    "R0600": "Deferred tax assets",
    "R0610": "  From losses carried forward",
    "R0620": "  From deductible temporary differences",
    "R0630": "Deferred tax liabilities",
}
_TAX_ABSORPTION = {
    "R0640": "Loss-absorbing capacity of deferred taxes",
    "R0650": "  Justified by the reversal of deferred tax liabilities",
    "R0660": "  Justified by probable future taxable profit",
    "R0670": "  Justified by carry-back, current year",
    "R0680": "  Justified by carry-back, future years",
    "R0690": "Maximum loss-absorbing capacity",
}

_SHOCK = {
    "C0020": "Assets before the shock",
    "C0030": "Liabilities before the shock",
    "C0040": "Assets after the shock",
    "C0050": "Liabilities after the shock, with loss absorption",
    "C0060": "Net SCR",
    "C0070": "Liabilities after the shock, without loss absorption",
    "C0080": "Gross SCR",
}
_EQUITY_NAMES = {
    "equity_1": "Type 1 equities",
    "equity_2": "Type 2 equities",
    "infrastructure_corporate": "Qualifying infrastructure corporate equities",
    "infrastructure": "Other qualifying infrastructure equities",
}
_HOLDINGS = ("    Ordinary", "    Strategic participations", "    Long-term")
_MARKET = {
    "R0100": "Interest rate risk",
    "R0110": "  Fall in rates",
    "R0120": "  Rise in rates",
    "R0200": "Equity risk",
    **{
        row: label
        for name, rows in EQUITY_ROWS.items()
        for row, label in zip(rows, (f"  {_EQUITY_NAMES[name]}", *_HOLDINGS), strict=True)
    },
    "R0300": "Property risk",
    "R0400": "Spread risk",
    "R0410": "  Bonds and loans",
    "R0412": "    Other than qualifying infrastructure",
    "R0500": "Market risk concentrations",
    "R0600": "Currency risk",
    "R0610": "  Rise in foreign currencies",
    "R0620": "  Fall in foreign currencies",
    "R0700": "Diversification within market risk",
    "R0800": "Total market risk",
}

_COUNTERPARTY = {
    "C0020": "Name",
    "C0030": "Code",
    "C0050": "Loss given default",
    "C0060": "Probability of default",
    "C0070": "Net SCR",
    "C0080": "Gross SCR",
}
_DEFAULT = {
    "R0100": "Type 1 exposures",
    **{row: f"  Single name {rank}" for rank, row in enumerate(NAME_ROWS, 1)},
    "R0300": "Type 2 exposures",
    "R0310": "  Receivables from intermediaries due for more than 3 months",
    "R0320": "  Other type 2 exposures",
    "R0330": "Diversification within counterparty default risk",
    "R0400": "Total counterparty default risk",
}

_LIFE = {
    "R0100": "Mortality risk",
    "R0200": "Longevity risk",
    "R0300": "Disability and morbidity risk",
    "R0400": "Lapse risk",
    "R0410": "  Rise in lapses",
    "R0420": "  Fall in lapses",
    "R0430": "  Mass lapse",
    "R0500": "Expense risk",
    "R0600": "Revision risk",
    "R0700": "Catastrophe risk",
    "R0800": "Diversification within life underwriting risk",
    "R0900": "Total life underwriting risk",
}

_OPERATIONAL = {
    "R0100": "Gross life best estimate, excluding unit-linked",
    "R0110": "Gross unit-linked best estimate",
    "R0130": "Charge on technical provisions",
    "R0200": "Earned life premiums excluding unit-linked, last 12 months",
    "R0210": "Earned unit-linked premiums, last 12 months",
    "R0230": "Earned life premiums excluding unit-linked, the 12 months before",
    "R0240": "Earned unit-linked premiums, the 12 months before",
    "R0260": "Charge on earned premiums",
    "R0300": "Charge before the cap",
    "R0310": "Cap, as a share of the basic SCR",
    "R0320": "Charge after the cap",
    "R0330": "Unit-linked expenses, last 12 months",
    "R0340": "Total operational risk",
}

_MCR_VOLUMES = {
    "R0210": "With profit participation, guaranteed benefits",
    "R0220": "With profit participation, future discretionary benefits",
    "R0230": "Unit-linked obligations",
    "R0240": "Other life obligations",
    "R0250": "Total capital at risk",
}
_MCR = {
    "R0300": "Linear MCR",
    "R0310": "SCR",
    "R0320": "MCR cap",
    "R0330": "MCR floor",
    "R0340": "Combined MCR",
    "R0350": "Absolute floor of the MCR",
    "R0400": "Minimum capital requirement",
}

TEMPLATES = {
    "S.02.01": Template(
        "Balance sheet",
        (
            Block("Assets", _VALUES, _ASSETS, ("R0500",)),
            Block("Liabilities", _VALUES, _LIABILITIES, ("R0900", "R1000")),
        ),
    ),
    "S.12.01": Template(
        "Life technical provisions", (Block("By line of business", _LINES_OF_BUSINESS, _PROVISIONS, ("R0200",)),)
    ),
    "S.23.01": Template(
        "Own funds",
        (
            Block("By tier", _TIERS, _OWN_FUNDS, ("R0290", "R0620", "R0640")),
            Block("Reconciliation reserve", {"C0060": "Amount"}, _RECONCILIATION, ("R0760",)),
        ),
    ),
    "S.25.01": Template(
        "Solvency capital requirement, standard formula",
        (
            Block("Basic SCR", {"C0030": "Net SCR", "C0040": "Gross SCR"}, _MODULES, ("R0100",)),
            Block("From the basic SCR to the SCR", {"C0100": "Amount"}, _SCR, ("R0220",)),
            Block("Tax rate", {"C0109": "Yes or no"}, {"R0590": "Approach based on an average tax rate"}),
            Block("Deferred taxes", {"C0110": "Before the shock", "C0120": "After the shock"}, _DEFERRED_TAX),
            Block("Loss absorption by deferred taxes", {"C0130": "Amount"}, _TAX_ABSORPTION, ("R0640",)),
        ),
    ),
    "S.26.01": Template("Market risk", (Block("By sub-module", _SHOCK, _MARKET, ("R0800",)),)),
    "S.26.02": Template("Counterparty default risk", (Block("By exposure", _COUNTERPARTY, _DEFAULT, ("R0400",)),)),
    "S.26.03": Template("Life underwriting risk", (Block("By sub-module", _SHOCK, _LIFE, ("R0900",)),)),
    "S.26.06": Template(
        "Operational risk", (Block("Volumes and charges", {"C0020": "Amount"}, _OPERATIONAL, ("R0340",)),)
    ),
    "S.28.01": Template(
        "Minimum capital requirement",
        (
            Block("Linear formula for life", {"C0040": "Amount"}, {"R0200": "Linear result for life obligations"}),
            Block("Its volumes", {"C0050": "Net best estimate", "C0060": "Net capital at risk"}, _MCR_VOLUMES),
            Block("From the linear MCR to the MCR", {"C0070": "Amount"}, _MCR, ("R0400",)),
        ),
    ),
}

# The cells that hold a ratio or a probability, by template, row and column. Any other number is an amount.
RATIOS = frozenset(("S.23.01", row, "C0010") for row in ("R0620", "R0640"))
PROBABILITIES = frozenset(("S.26.02", row, "C0060") for row in NAME_ROWS)
