"""The lines of a eurocroissance fund's monthly accounts. Flows fall at the month's end, and balances are those after them."""

FLOWS = {
    "deaths": "Paid on deaths",
    "lapses": "Paid on surrenders, after any penalty",
    "maturities": "Paid at term, top-ups included",
    "final_benefits": "What is left in the fund when its last contract has gone",
    "guaranteed_benefits": "Benefits if no profit were shared after the closing date",
    "fees": "Fees on assets and on units",
    "levies": "The insurer's share of results",
    "penalties": "Surrender penalties",
    "injections": "Paid in by the shareholder to hold the unit value at its minimum",
    "clawback": "Injections taken back",
    "top_ups": "Paid by the shareholder at term to make up the guarantee",
    "recovered_contribution": "Contributed assets taken back",
    "administration_expenses": "The insurer's expenses per policy and on reserves",
    "investment_expenses": "The insurer's expenses on assets",
    "dealing_costs": "Paid by the fund on its trades",
    "bond_flows": "Coupons and redemptions",
    "sales": "Assets sold",
    "bond_sales": "Bonds sold",
    "purchases": "Assets bought",
    "policy_deaths": "Policies ended by death",
    "policy_lapses": "Policies surrendered",
    "policy_maturities": "Policies that reach their term",
}

BALANCES = {
    "assets": "Assets at market value, before the month's dealing costs",
    "bonds": "Bonds, once rebalanced",
    "growth": "Equities and property, once rebalanced",
    "cash": "Cash, once rebalanced",
    "mathematical_provision": "Mathematical provision (PM)",
    "diversification_provision": "Diversification provision (PD): units times their value",
    "collective_provision": "Deferred collective provision (PCDD)",
    "term_provision": "Term-guarantee provision (PGT), backed by the shareholder's assets",
    "unit_value": "Value of a unit",
    "policies": "Policies in force",
}

_QUANTILES = ", ".join(f"{name} DOUBLE" for name in ("q005", "q05", "q25", "q50", "q75", "q95", "q995"))
_KEYS = "projection VARCHAR, fund VARCHAR"

# The tables that such a fund adds to a run. `projection` is `central`, `real_world` or `sudden_move`.
MONTHLY_TABLES = {
    "eurocroissance_months": (
        "Each eurocroissance fund's monthly accounts, as undiscounted means over scenarios",
        f"{_KEYS}, month INTEGER, " + ", ".join(f"{name} DOUBLE" for name in (*FLOWS, *BALANCES)),
    ),
    "eurocroissance_unit_values": (
        "Its unit value, over scenarios",
        f"{_KEYS}, month INTEGER, mean DOUBLE, {_QUANTILES}",
    ),
    "eurocroissance_returns": (
        "The yearly return of its contracts if held to term, by years left and years gone",
        f"{_KEYS}, term INTEGER, seniority INTEGER, premiums DOUBLE, final_value DOUBLE, annual_return DOUBLE, "
        f"loss_probability DOUBLE, {_QUANTILES}",
    ),
    "eurocroissance_scenarios": (
        "All those funds in each scenario. `net_value` is the shareholder's before tax, in the central projection only",
        "projection VARCHAR, scenario INTEGER, annual_return DOUBLE, injections DOUBLE, clawback DOUBLE, top_ups DOUBLE, "
        "net_value DOUBLE",
    ),
    "monthly_tests": (
        "Martingale tests of the monthly scenarios, by month of the year",
        "test VARCHAR, month INTEGER, gap DOUBLE, standard_error DOUBLE, tolerance DOUBLE, passed BOOLEAN",
    ),
}
