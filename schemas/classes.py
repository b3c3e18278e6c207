"""The kinds of asset and of other balance-sheet item that bilan knows."""

GENERAL = "general"
SHAREHOLDER = "shareholder"
UNIT_LINKED = "unit_linked"
RESERVED_PORTFOLIOS = (SHAREHOLDER, UNIT_LINKED, "euro", "total")
EURO = "EUR"
FUND = "fund"  # not a class of its own: such a line is replaced by its holdings as it is read

BONDS = ("sovereign", "other_sovereign", "corporate", "covered", "deposit")
EQUITIES = ("equity_1", "equity_2", "infrastructure", "infrastructure_corporate")
ASSET_CLASSES = (*BONDS, *EQUITIES, "property", "cash")

# The pools of a euro fund in the projection, in the kernel's order, and the classes that each holds.
POOLS = {
    "sovereign": ("sovereign",),
    "corporate": ("other_sovereign", "corporate", "covered", "deposit"),
    "equity": EQUITIES,
    "property": ("property",),
    "cash": ("cash",),
}

OUT_OF_SCOPE = {
    "securitisation": "securitisations",
    "mortgage": "mortgage loans",
    "mortgage_loan": "mortgage loans",
    "derivative": "derivatives",
    "credit_derivative": "credit derivatives",
    "duration_equity": "duration-based equities",
}

RECEIVABLES = (
    "insurance_receivable",
    "overdue_intermediary_receivable",
    "reinsurance_receivable",
    "trade_receivable",
    "other_asset",
)
OTHER_ASSETS = ("intangible", *RECEIVABLES)
OTHER_LIABILITIES = (
    "other_provision",
    "reinsurer_deposit",
    "bank_debt",
    "other_financial_debt",
    "insurance_payable",
    "reinsurance_payable",
    "trade_payable",
    "other_liability",
    "repo",
    "subordinated_debt",
)
