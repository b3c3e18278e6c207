"""The templates of a closing and their validation, as the tables `qrt` and `qrt_checks`."""

import math

import pandas as pd

from bilan.report.qrt import balance_sheet, capital, own_funds, provisions, shocks
from bilan.report.qrt.formulas import Check, check
from bilan.report.qrt.identities import functions, identities
from bilan.report.qrt.layout import TEMPLATES
from bilan.report.qrt.sources import Sources
from bilan.report.qrt.ties import between_templates, with_metrics
from schemas.problems import ClosingError

_FILLERS = {
    "S.02.01": balance_sheet.balance_sheet,
    "S.12.01": provisions.technical_provisions,
    "S.23.01": own_funds.own_funds,
    "S.25.01": capital.solvency_capital,
    "S.26.01": shocks.market_risk,
    "S.26.02": capital.counterparty_default,
    "S.26.03": shocks.life_risk,
    "S.26.06": capital.operational_risk,
    "S.28.01": capital.minimum_capital,
}


def fill(sources: Sources) -> pd.DataFrame:
    """A row for each cell that is not empty, in reading order, with either a `value` or a `text`."""
    rows = []
    for code, template in TEMPLATES.items():
        cells = _FILLERS[code](sources)
        order = {place: rank for rank, place in enumerate(template.places())}
        for place in sorted(cells, key=order.__getitem__):
            content = cells[place]
            # Adding 0 turns a negative zero into a plain one.
            value, text = (math.nan, content) if isinstance(content, str) else (float(content) + 0.0, None)
            rows.append((code, *place, value, text))
    return pd.DataFrame(rows, columns=["template", "row_code", "column_code", "value", "text"]).astype({"text": "str"})


def validate(qrt: pd.DataFrame, sources: Sources) -> pd.DataFrame:
    """Each rule, by template, with its two sides. It reads the finished table, so it checks what is stored."""
    numbers = qrt[qrt["text"].isna()]
    cells = {(cell.template, cell.row_code, cell.column_code): cell.value for cell in numbers.itertuples()}
    metrics, known = sources.metrics, functions(sources.rules)
    rules = [
        *identities(cells, sources.rules, sources.tax.rate),
        *between_templates(cells, sources.rules),
        *with_metrics(metrics),
    ]
    rules.sort(key=lambda rule: rule.template)
    return pd.DataFrame([check(rule, cells, metrics, known) for rule in rules], columns=Check._fields)


def require_passed(checks: pd.DataFrame) -> None:
    failed = checks[~checks["passed"]]
    if len(failed):
        lines = [
            f"{row.rule}; the sides are {row.left_side:,.4f} and {row.right_side:,.4f}" for row in failed.itertuples()
        ]
        raise ClosingError("\n  ".join([f"The templates fail {len(failed)} of their validation rules:", *lines]))
