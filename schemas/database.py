"""The tables of the results database. Those of a run also have a first column `run_id`."""

from schemas.months import MONTHLY_TABLES

_QUANTILES = ", ".join(f"{name} DOUBLE" for name in ("mean", "q005", "q05", "q25", "q50", "q75", "q95", "q995"))

# Each table's description and columns.
OTHER_TABLES = {
    "runs": (
        "Each run, with its full settings, the hashes of its inputs and the versions of its code",
        "run_id VARCHAR PRIMARY KEY, created_at TIMESTAMP, entity VARCHAR, date DATE, rules VARCHAR, folder VARCHAR, "
        "settings JSON, inputs JSON, versions JSON, warnings VARCHAR[]",
    ),
    "catalogue": (
        "Each metric's labels and unit",
        "name VARCHAR, english VARCHAR, french VARCHAR, reference VARCHAR, unit VARCHAR",
    ),
    "final_runs": (
        "The runs that are marked final",
        "run_id VARCHAR, marked_at TIMESTAMP, marked_by VARCHAR, note VARCHAR",
    ),
    "campaign_cases": (
        "Each case of each campaign, with its run or its error",
        "campaign_id VARCHAR, created_at TIMESTAMP, file VARCHAR, name VARCHAR, is_base BOOLEAN, settings JSON, "
        "run_id VARCHAR, error VARCHAR",
    ),
    "campaign_differences": (
        "Each case's metrics less the base case's",
        "campaign_id VARCHAR, case_name VARCHAR, name VARCHAR, difference DOUBLE, standard_error DOUBLE",
    ),
    "campaign_interactions": (
        "For a case that combines changes: its difference from the base, less the sum of each change's own",
        "campaign_id VARCHAR, case_name VARCHAR, name VARCHAR, interaction DOUBLE, standard_error DOUBLE",
    ),
}

RUN_TABLES = {
    "figures": (
        "Every metric, with its value when each batch of scenarios is left out. The view `metrics` omits those",
        "name VARCHAR, value DOUBLE, standard_error DOUBLE, replicates DOUBLE[]",
    ),
    "accounts": (
        "The central projection's yearly accounts, over scenarios",
        f"portfolio VARCHAR, year INTEGER, line VARCHAR, {_QUANTILES}",
    ),
    "liquidity": (
        "Each liquidity indicator by year, over scenarios",
        f"situation VARCHAR, indicator VARCHAR, support VARCHAR, year INTEGER, {_QUANTILES}",
    ),
    "liquidity_ladder": (
        "Year 1 of the euro funds, by month",
        "situation VARCHAR, month INTEGER, inflows DOUBLE, outflows DOUBLE, repo DOUBLE, cash DOUBLE, buffer DOUBLE",
    ),
    "treaty_basis": (
        "The treaty's indemnity against the loss, by size of mass lapse",
        "lapse_rate DOUBLE, loss DOUBLE, in_layer DOUBLE, indemnity DOUBLE",
    ),
    "run_off": (
        "Expected values at each later date, in money of that date, and the SCR that the risk margin pays for",
        "series VARCHAR, year INTEGER, value DOUBLE",
    ),
    "projections": (
        "Each projection: the central one and one per shock. In the mass lapse, `be` is net of any treaty's recovery",
        "name VARCHAR, exposed DOUBLE, assets DOUBLE, be DOUBLE, fdb DOUBLE, pvfp DOUBLE, pv_tax DOUBLE, "
        "leakage DOUBLE, net_loss DOUBLE, gross_loss DOUBLE",
    ),
    "counterparties": ("Type 1 exposures by name", "name VARCHAR, loss_given_default DOUBLE, probability DOUBLE"),
    "curves": ("The curve used and its shocks", "maturity INTEGER, spot DOUBLE, up DOUBLE, down DOUBLE"),
    "swaption_fit": (
        "Market and model normal volatilities",
        "expiry DOUBLE, tenor DOUBLE, market DOUBLE, model DOUBLE",
    ),
    "inflation_cap_fit": (
        "Market and model prices of inflation caps and floors",
        "maturity INTEGER, strike DOUBLE, option VARCHAR, market DOUBLE, model DOUBLE",
    ),
    "scenario_tests": (
        "Martingale, repricing and correlation tests",
        "test VARCHAR, year INTEGER, expected DOUBLE, observed DOUBLE, standard_error DOUBLE, tolerance DOUBLE, passed BOOLEAN",
    ),
    "data_quality": (
        "Each check on the inputs, with how many values it saw and refused",
        "subject VARCHAR, expectation VARCHAR, severity VARCHAR, checked BIGINT, failed BIGINT",
    ),
    "qrt": (
        "The reporting templates, cell by cell",
        "template VARCHAR, row_code VARCHAR, column_code VARCHAR, value DOUBLE, text VARCHAR",
    ),
    "qrt_checks": (
        "The templates' validation rules",
        "rule VARCHAR, left_side DOUBLE, right_side DOUBLE, passed BOOLEAN",
    ),
    **MONTHLY_TABLES,
    "provenance": ("The task that made each metric", "name VARCHAR, task VARCHAR"),
    "parameters": ("The rule set that the run applied, value by value", "name VARCHAR, value JSON"),
    "tasks": (
        "The audit trail: each task's cache key, and the files that it read and wrote",
        "name VARCHAR, cached BOOLEAN, key VARCHAR, inputs VARCHAR[], outputs VARCHAR[]",
    ),
}
