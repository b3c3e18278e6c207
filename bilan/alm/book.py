"""The contracts, each tied to the cohort that it is projected with.

Contracts on the same terms get the same credited rate and the same lapses in every scenario. They differ only by size
and by death rates, which do not depend on the scenario, so merging them into one cohort loses nothing.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import sparse

from bilan.alm.mortality import MortalityTable
from bilan.alm.structural_lapses import structural_paths
from bilan.estimates import Floats, Integers, ratio

_TERMS = ["fund", "guaranteed_rate", "profit_share", "euro_loading", "unit_linked_loading", "term", "lapse_path"]
# The columns that few books use, and what they hold when empty. Only those in use are grouped on.
_OWN_TERMS = {
    "behaviour": "",
    "unit_linked_funds": "",
    **dict.fromkeys(("multi_support", "last_credited_rate", "last_expected_rate"), np.nan),
}


@dataclass(frozen=True)
class Holding:
    """What each contract has on one support."""

    reserve: Floats
    policies: Floats


@dataclass(frozen=True)
class Book:
    """`cohort` and `life` give each contract's row in `cohorts` and in `death_rates`, which is [life, year - 1].

    `cohorts` holds the contracts' terms, with `term` 0 for whole life, and any lapse shock on them. Its `lapse_path` is a
    row of `lapses` and `partial_lapses`, which are [path, year - 1].
    """

    cohort: Integers
    life: Integers
    euro: Holding
    unit_linked: Holding
    cohorts: pd.DataFrame
    death_rates: Floats
    lapses: Floats
    partial_lapses: Floats

    @classmethod
    def build(
        cls, points: pd.DataFrame, lapses: pd.DataFrame, mortality: MortalityTable, horizon: int, merge: bool = True
    ) -> "Book":
        """From valid tables. Without `merge`, each row is its own cohort, which changes no result."""
        paths, path = structural_paths(points, lapses, horizon)
        term = np.ceil(points["term"].to_numpy(float))
        used = [name for name, empty in _OWN_TERMS.items() if (points[name].notna() & (points[name] != empty)).any()]
        terms = points.assign(term=np.where(term <= horizon, term, 0).astype(int), lapse_path=path)[_TERMS + used]
        cohort = terms.groupby(_TERMS + used, dropna=False).ngroup().to_numpy() if merge else np.arange(len(points))
        cohorts = terms.iloc[np.unique(cohort, return_index=True)[1]].reset_index(drop=True)
        cohorts = cohorts.assign(**{name: empty for name, empty in _OWN_TERMS.items() if name not in used})
        life = points.groupby(["sex", "age"]).ngroup().to_numpy()
        lives = points.iloc[np.unique(life, return_index=True)[1]]
        euro, unit_linked = _holdings(points)
        return cls(
            cohort=cohort,
            life=life,
            euro=euro,
            unit_linked=unit_linked,
            cohorts=cohorts.assign(lapse_factor=1.0, lapse_limit=1.0, instant_lapse=0.0, first_year_lapse=np.nan),
            death_rates=mortality.death_rates(
                (lives["sex"] == "F").to_numpy(int), lives["age"].to_numpy(float), horizon
            ),
            lapses=paths[:, :horizon],
            partial_lapses=paths[:, horizon:],
        )

    @property
    def horizon(self) -> int:
        return self.death_rates.shape[1]

    def split(self, *keys: Floats) -> "Book":
        """With each cohort divided among the values of some keys, given by contract."""
        cohort = pd.DataFrame(dict(enumerate([self.cohort, *keys]))).groupby(list(range(len(keys) + 1))).ngroup()
        parents = self.cohort[np.unique(cohort, return_index=True)[1]]
        return replace(self, cohort=cohort.to_numpy(), cohorts=self.cohorts.iloc[parents].reset_index(drop=True))

    def unit_reserves(self) -> dict[str, float]:
        """By the text that allocates them to unit-linked funds."""
        by_cohort = pd.Series(np.bincount(self.cohort, self.unit_linked.reserve, len(self.cohorts)))
        return {
            str(text): float(amount)
            for text, amount in by_cohort.groupby(self.cohorts["unit_linked_funds"]).sum().items()
        }

    def column(self, name: str) -> Floats:
        return self.cohorts[name].to_numpy(float)

    def alive(self, weights: Floats) -> Floats:
        """[cohort, year from 0]: the contracts' weights, each times its chance of being alive."""
        shape = (len(self.cohorts), len(self.death_rates))
        return sparse.csr_array((weights, (self.cohort, self.life)), shape=shape) @ survival(self.death_rates)

    def lapse_bounds(self) -> tuple[Floats, Floats]:
        """[cohort, year - 1]: 0 and 1, except where a shock sets the whole rate of the first year."""
        least, most = np.zeros((len(self.cohorts), self.horizon)), np.ones((len(self.cohorts), self.horizon))
        imposed = self.column("first_year_lapse")
        least[:, 0], most[:, 0] = np.nan_to_num(imposed, nan=0.0), np.nan_to_num(imposed, nan=1.0)
        return least, most

    def shocked_lapses(self, rates: Floats, rows: Integers | slice = slice(None)) -> Floats:
        """The yearly rates of some cohorts, as [cohort, year - 1], after any shock of Art. 142."""
        factor, limit = (self.column(name)[rows, None] for name in ("lapse_factor", "lapse_limit"))
        least, most = (bound[rows, : rates.shape[1]] for bound in self.lapse_bounds())
        rates = np.minimum(rates, 1.0)
        return np.clip(np.maximum(factor * rates, rates - limit), least, most)

    def maturities(self) -> Floats:
        """[cohort, year - 1]: 1 in the year of the term."""
        return (self.column("term")[:, None] == np.arange(1, self.horizon + 1)) * 1.0


def _holdings(points: pd.DataFrame) -> tuple[Holding, Holding]:
    """A contract's policies are split pro rata to its reserves, unless it has both and states the split."""
    euro, units, policies, stated = (
        points[name].to_numpy(float)
        for name in ("euro_reserve", "unit_linked_reserve", "policies", "unit_linked_policies")
    )
    is_stated = ~np.isnan(stated) & (euro > 0) & (units > 0)
    return (
        Holding(euro, np.where(is_stated, np.maximum(policies - stated, 0.0), policies * ratio(euro, euro + units))),
        Holding(units, np.where(is_stated, stated, policies * ratio(units, euro + units))),
    )


def survival(death_rates: Floats) -> Floats:
    """[life, year from 0]: the chance of being alive."""
    return np.concatenate([np.ones((len(death_rates), 1)), np.cumprod(1 - death_rates, axis=1)], axis=1)
