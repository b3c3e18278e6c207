"""Life annuities in payment, and their planned run-off.

Annuities of one fund, technical rate, profit share and loading are revalued alike in every scenario. Their payments and
reserves are therefore planned once, summed, and projected as one cohort, with no error.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from bilan.alm.book import survival
from bilan.alm.kernel.layout import ANNUITY_YEAR, COHORT, Annuitants, allocate
from bilan.alm.mortality import MortalityTable
from bilan.curves.curve import Curve
from bilan.estimates import Floats, Integers, Mask, ratio

_TERMS = ["level", "fund", "technical_rate", "profit_share", "loading"]
_SHAPE = ["cohort", "technical_rate", "frequency", "in_advance", "deferral", "reversion", "life", "spouse"]
_OLDEST = 152  # nobody outlives any mortality table by this age


@dataclass(frozen=True)
class Annuities:
    """`rows` is the table, with each row's `cohort`, and its `life` and `spouse` in `death_rates`, [life, year - 1]."""

    rows: pd.DataFrame
    death_rates: Floats

    @classmethod
    def build(cls, table: pd.DataFrame, mortality: MortalityTable, horizon: int) -> "Annuities":
        """From a valid table that has rows."""
        female, age = (table["sex"] == "F").to_numpy(bool), table["age"].to_numpy(float)
        spouse_age = np.where(table["reversion"] > 0, table["spouse_age"].to_numpy(float), age)
        people = np.column_stack([np.append(female, spouse_is_female(table)), np.append(age, spouse_age)])
        lives, life = np.unique(people, axis=0, return_inverse=True)
        rows = table.assign(level=table["profit_share"] == 0, life=life[: age.size], spouse=life[age.size :])
        rows = rows.assign(cohort=rows.groupby(_TERMS).ngroup())
        rates = mortality.death_rates(lives[:, 0].astype(int), lives[:, 1], _OLDEST - int(lives[:, 1].min()))
        years = max(int((survival(rates) > 0).any(axis=0).sum()), horizon + 1)
        columns = list(dict.fromkeys(["id", "policies", "annuity", "reserve", *_TERMS, *_SHAPE]))
        closed = np.pad(rates, ((0, 0), (0, years)), constant_values=1.0)[:, :years]
        return cls(rows[columns].reset_index(drop=True), closed)

    def reserves(self, *funds: str) -> float:
        """Of some funds, or of all."""
        return float(self.rows["reserve"][self.rows["fund"].isin(funds) | (not funds)].sum())


@dataclass(frozen=True)
class Plan:
    """The run-off before any revaluation. Rows of one `shape` differ only by size.

    By shape and year, `payments` is per unit of annuity, and carried to the year's end on the curve; `reserves`, from
    year 0, is per unit of opening reserve; and `in_force` is the chance that a policy is so at the year's start.
    `values` are those of all the payments at the technical rate, per unit of annuity.
    """

    rows: pd.DataFrame
    shape: Integers
    payments: Floats
    reserves: Floats
    in_force: Floats
    values: Floats
    discount: Floats

    @classmethod
    def of(cls, annuities: Annuities, curve: Curve) -> "Plan":
        """A reserve stays in proportion to the value of the payments left, at the technical rate."""
        shape = annuities.rows.groupby(_SHAPE).ngroup().to_numpy()
        shapes = annuities.rows.iloc[np.unique(shape, return_index=True)[1]]
        own, spouse = (survival(annuities.death_rates)[shapes[name]] for name in ("life", "spouse"))
        reversion, growth = shapes["reversion"].to_numpy(float)[:, None], 1 + shapes["technical_rate"].to_numpy(float)
        widowed, ends = spouse * (1 - own), np.arange(1, own.shape[1])
        due = own + reversion * widowed
        payments = _carried(shapes, due, lambda _, when: curve.discount(ends - 1 + when) / curve.discount(ends))
        technical = _carried(shapes, due, lambda rows, when: growth[rows, None] ** (1 - when))
        values = np.zeros_like(due)
        for year in ends[::-1]:
            values[:, year - 1] = (values[:, year] + technical[:, year - 1]) / growth
        reserves = ratio(values, values[:, :1])
        reserves[:, 0] = 1.0
        in_force = (own + (reversion > 0) * widowed)[:, :-1]
        discount = curve.discount(np.append(0, ends))
        return cls(annuities.rows, shape, payments, reserves, in_force, values[:, 0], discount)

    def members(self, fund: str) -> Integers:
        """A fund's cohorts, those that are revalued first."""
        return np.unique(self.rows["cohort"][self.rows["fund"] == fund].to_numpy())

    def by_cohort(self, column: str, per_unit: Floats) -> Floats:
        places = (self.rows["cohort"].to_numpy(), self.shape)
        return sparse.csr_array((self.rows[column].to_numpy(float), places)) @ per_unit

    def annuitants(self, fund: str, horizon: int, maturities: int) -> Annuitants:
        members = self.members(fund)
        terms = self.rows.drop_duplicates("cohort").set_index("cohort").loc[members]
        reserves, payments, policies = (
            self.by_cohort(column, per_unit)[members]
            for column, per_unit in (
                ("reserve", self.reserves),
                ("annuity", self.payments),
                ("policies", self.in_force),
            )
        )
        opening, technical = reserves[:, :horizon], terms["technical_rate"].to_numpy(float)
        cohorts = allocate(members.size, COHORT, reserve=reserves[:, 0], guaranteed_rate=technical)
        cohorts["profit_share"], cohorts["loading"] = terms["profit_share"], terms["loading"]
        years = allocate((horizon, members.size), ANNUITY_YEAR, policies=policies[:, :horizon].T)
        years["kept"] = ratio(reserves[:, 1 : horizon + 1], opening * (1 + technical[:, None])).T
        years["paid"] = ratio(payments[:, :horizon], opening).T
        tails = ratio(self._matched(payments, horizon, maturities), reserves[:, horizon, None])
        return Annuitants(cohorts, years, np.ascontiguousarray(tails), int((~terms["level"]).sum()))

    def best_estimates(self, values: Floats) -> Floats:
        """Of each row, from the cohorts' mean `ANNUITY_VALUE`, as [year - 1, cohort, field]."""
        horizon, cohort = len(values), self.rows["cohort"].to_numpy()[np.unique(self.shape, return_index=True)[1]]
        on_payments, on_opening, on_policy, on_tail = values.T
        opening = self.by_cohort("reserve", self.reserves)[:, :horizon]
        tails = self.payments[:, horizon:] @ self.discount[horizon + 1 :]
        per_unit = {
            "annuity": (ratio(on_payments, opening)[cohort] * self.payments[:, :horizon]).sum(axis=1)
            + ratio(on_tail[:, -1], self.by_cohort("annuity", tails))[cohort] * tails,
            "reserve": (ratio(on_opening, opening)[cohort] * self.reserves[:, :horizon]).sum(axis=1),
            "policies": (on_policy[cohort] * self.in_force[:, :horizon]).sum(axis=1),
        }
        return np.sum([self.rows[name].to_numpy(float) * each[self.shape] for name, each in per_unit.items()], axis=0)

    def _matched(self, payments: Floats, horizon: int, maturities: int) -> Floats:
        """The payments after the horizon. Those beyond the longest zero-coupon are brought back to it on the curve."""
        ahead = np.arange(payments.shape[1] - horizon)
        bucket = np.minimum(ahead, maturities - 1)
        weights = np.zeros((ahead.size, maturities))
        weights[ahead, bucket] = self.discount[horizon + 1 + ahead] / self.discount[horizon + 1 + bucket]
        return payments[:, horizon:] @ weights


def spouse_is_female(table: pd.DataFrame) -> Mask:
    stated = table["spouse_sex"]
    return np.where(stated.isin(("M", "F")), stated.isin(("F",)), table["sex"].isin(("M",)))


def no_annuitants(horizon: int) -> Annuitants:
    return Annuitants(allocate(0, COHORT), allocate((horizon, 0), ANNUITY_YEAR), np.zeros((0, 0)), 0)


def _carried(shapes: pd.DataFrame, due: Floats, carry: Callable[[Mask, float], Floats]) -> Floats:
    """[shape, year - 1]: a year's instalments at its end. What is `due` falls in a straight line within the year.

    `carry` gives the growth to the year's end from some way through it, for some shapes.
    """
    paid = np.zeros_like(due[:, 1:])
    for frequency, in_advance in shapes[["frequency", "in_advance"]].drop_duplicates().to_numpy(int):
        rows = ((shapes["frequency"] == frequency) & (shapes["in_advance"] == bool(in_advance))).to_numpy(bool)
        dates = (np.arange(frequency) + 1 - in_advance) / frequency
        on_start = sum((1 - when) * carry(rows, when) for when in dates)
        on_end = sum(when * carry(rows, when) for when in dates)
        paid[rows] = (due[rows, :-1] * on_start + due[rows, 1:] * on_end) / frequency
    return paid * (np.arange(paid.shape[1]) >= shapes["deferral"].to_numpy(int)[:, None])
