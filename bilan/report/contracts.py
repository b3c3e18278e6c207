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
    own = np.abs(euro + unit_linked)
    leakage = figures["leakage"] * figures["assets.projected"] * ratio(own, own.sum())
    surplus_funds = figures["surplus_funds"] * ratio(np.abs(euro), np.abs(euro).sum())
    return pd.DataFrame(
        {
            "id": ids.to_numpy(),
            "fund": book.cohorts["fund"].to_numpy()[book.cohort],
            "surrender_value": position.surrender_values,
            "be_euro": euro,
            "be_unit_linked": unit_linked,
            "leakage": leakage,
            "surplus_funds": surplus_funds,
            "be": euro + unit_linked + leakage - surplus_funds,
        }
    )
