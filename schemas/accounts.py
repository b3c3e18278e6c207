"""The lines of the yearly accounts. Flows fall at the year's end, and balances are those after them."""

PPB_VINTAGES = 8  # an amount set aside must reach policyholders within eight years (A132-16)

BENEFITS = {
    "deaths": "Paid on deaths",
    "lapses": "Paid on total and partial surrenders",
    "maturities": "Paid at term",
    "annuities": "Annuities paid",
    "final_benefits": "Reserves, PPB and shared gains paid when the fund is wound up",
    "levies": "Social levies withheld from credited interest",
}

EXPENSES = {
    "administration_expenses": "Expenses per policy and on reserves",
    "investment_expenses": "Expenses on assets and the spread on repos, less retrocessions",
}

INFLOWS = {
    "bond_flows": "Coupons and redemptions",
    "dividends": "Dividends",
    "rents": "Rents",
    "cash_interest": "Interest on cash",
}

CASH_ACCOUNT = {
    **INFLOWS,
    "repo_proceeds": "Cash raised by repos",
    "repo_repayments": "Repos repaid",
    "repo_interest": "Interest on repos at the one-year rate",
    "sales": "Assets sold",
    "purchases": "Assets bought",
    "instant_lapses": "A mass lapse, paid at the closing date and shown in year 1",
    "switches_out": "Switched to the other support, with the year's interest",
    "switches_in": "Switched from the other support",
    **BENEFITS,
    **EXPENSES,
    "distribution": "Paid to the shareholder, or called if negative, before tax",
}

INCOME_STATEMENT = {
    "bond_income": "Coupons and amortisation of premiums and discounts",
    "realised_gains": "Gains realised on equities, property and floating-rate bonds",
    "bond_gains": "Gains realised on other bonds",
    "capitalised": "The part of bond gains and losses that goes through the capitalisation reserve, before tax",
    "impairment_charge": "Rise in lasting impairments (PDD)",
    "pre_charge": "Rise in the liquidity-risk provision (PRE)",
    "investment_income": "Income shared with policyholders: all of the above and of the cash income, less its costs",
    "loadings": "Loadings on reserves",
    "guaranteed_interest": "Interest at the guaranteed rates, net of loadings",
    "legal_minimum": "The legal minimum of profit sharing, above guaranteed interest",
    "profit_sharing": "The year's charge for profit sharing, whether credited or set aside",
    "bonuses": "Credited above the guaranteed rates, from the year's charge or the PPB",
    "annuity_result": "Reserves released on annuities, less the annuities paid",
    "technical_result": "Loadings and the result on annuities, less administration expenses",
    "financial_result": "The rest of the result",
    "result": "Result before tax",
    "tax": "Corporate tax",
}

BALANCE_SHEET = {
    "book_assets": "Assets at book value, net of impairments",
    "market_assets": "Assets at market value",
    "sovereign": "EEA sovereign bonds, at market value",
    "corporate": "Other bonds, at market value",
    "equity": "Equities, at market value",
    "real_estate": "Property, at market value",
    "cash": "Cash",
    "reserves": "Mathematical reserves of savings contracts",
    "annuity_reserves": "Mathematical reserves of annuities in payment",
    "debt": "Repos outstanding",
    "ppb": "Profit-sharing reserve",
    "capitalisation_reserve": "Capitalisation reserve",
    "pre": "Liquidity-risk provision",
    "surplus": "The shareholder's opening surplus",
}

INDICATORS = {
    "forced_sales": "Sales needed to pay benefits and expenses once cash has run out",
    "bond_sales": "Bonds sold, for any reason but winding up",
    "pledged": "Sovereign bonds pledged for repos",
    "guaranteed_benefits": "Benefits and levies if only guaranteed rates were credited",
    "switched_bonuses": "The part of euro switches out that comes from profit sharing",
    "dynamic_lapses": "The part of euro surrenders beyond the structural ones; it may be negative",
    "guarantee_cost": "Guaranteed interest on savings beyond what the profit-sharing clauses give",
    "policies": "Policies in force at the start of the year",
}

# These do not add up across funds.
RATES = {
    "asset_yield": "Investment income over opening book assets",
    "expected_rate": "The rate that policyholders expect",
    "credited_rate": "Mean net rate credited to those who stay",
    "lapse_rate": "Share surrendered of reserves and their guaranteed interest, after deaths",
    "switch_rate": "Share switched out, of the reserves left after exits",
    "inflation": "Growth of the price index over the year",
    "real_credited_rate": "The credited rate less inflation",
}

LINES = {**CASH_ACCOUNT, **INCOME_STATEMENT, **BALANCE_SHEET, **INDICATORS, **RATES}
