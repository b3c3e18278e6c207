"""The best estimate, contract by contract."""

import numpy as np
import pandas as pd

from bilan.alm.contract_values import ContractValues
from bilan.alm.position import Position
from bilan.estimates import Values, ratio


def contract_table(ids: pd.Series, position: Position, values: ContractValues, figures: Values) -> pd.DataFrame:
    """`be` adds up to the metric. It is the value of the contract's own flows on each support, plus its share of the
    leakage, less its share of surplus funds, both pro rata."""
    book = position.book
    euro, unit_linked = values.best_estimates(book)
    names, funds, surrender = ids.to_numpy(), book.cohorts["fund"].to_numpy()[book.cohort], position.surrender_values
    if position.annuities and values.annuities is not None:
        rows, nothing = position.annuities.rows, np.zeros_like(values.annuities)
        names, funds = np.append(names, "annuity " + rows["id"]), np.append(funds, rows["fund"])
        euro = np.append(euro, values.annuities)
        unit_linked, surrender = np.append(unit_linked, nothing), np.append(surrender, nothing)
    own = np.abs(euro + unit_linked)
    leakage = figures["leakage"] * figures["assets.projected"] * ratio(own, own.sum())
    surplus_funds = figures["surplus_funds"] * ratio(np.abs(euro), np.abs(euro).sum())
    return pd.DataFrame(
        {
            "id": names,
            "fund": funds,
            "surrender_value": surrender,
            "be_euro": euro,
            "be_unit_linked": unit_linked,
            "leakage": leakage,
            "surplus_funds": surplus_funds,
            "be": euro + unit_linked + leakage - surplus_funds,
        }
    )
