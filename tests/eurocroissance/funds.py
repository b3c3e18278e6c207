"""Small companies with a eurocroissance fund, and their projection month by month."""

import functools
from dataclasses import fields, replace

import numpy as np
import pytest

from bilan.alm.kernel.layout import LANES, MARKET, allocate
from bilan.esg.calibration import calibrate
from bilan.esg.hull_white import HullWhite
from bilan.esg.scenarios import Scenarios
from bilan.eurocroissance.cohorts import split
from bilan.eurocroissance.fund import ring_fence
from bilan.eurocroissance.jumps import Jumps
from bilan.eurocroissance.monthly import MonthlyScenarios, Months, bridge
from bilan.eurocroissance.projector import RISK_NEUTRAL, Projector
from bilan.readers.folder import read_input
from bilan.readers.rules import rule_set
from bilan.readers.source import Source
from tests.companies import Company, bond, holding

NAME = "growth"
RULE = rule_set("2026").eurocroissance


def contract(value=100.0, term=10, level=1.0, **columns):
    return {"fund": NAME, "euro_reserve": value, "term": term, "guarantee_level": level, "profit_share": 0, **columns}


def pockets(bonds, equities, maturity="2034-12-31"):
    lines = [bond(bonds, maturity, portfolio=NAME), holding("equity_1", equities, portfolio=NAME)]
    return [line for line in lines if line["market_value"]]


@functools.cache
def _parsed(kind, text):
    """Many companies share their tables, and reading one costs more than projecting it."""
    return read_input(kind, Source(kind, text.encode())).valid()


class Diversified(Company):
    """`fund` is the section of its eurocroissance fund."""

    def __init__(self, points, assets, fund=None, changes=None, **options):
        given = {"funds": {}, "esg.scenarios": LANES, f"eurocroissance.{NAME}": fund or {}, **(changes or {})}
        super().__init__(points, assets, given, **options)

    def read(self, kind):
        return _parsed(kind, self.csv(kind)) if kind in self.tables else super().read(kind)

    def position(self, merge=True):
        position, funds = super().position(merge), self.settings.eurocroissance
        return ring_fence(replace(position, book=split(position.book, self.read("model_points"), funds)), funds, RULE)

    def scenarios(self):
        esg, monthly = self.settings.esg, self.settings.monthly
        jumps = Jumps(monthly.jump_intensity or 0.0, monthly.jump_size or 0.0)
        return bridge(super().scenarios(), calibrate(self.curve, None, esg).model, jumps, esg.horizon, esg.seed)

    def along(self, equity):
        """One scenario on the forward curve, in which equities follow an index given by month from 0."""
        forward = super().scenarios().certainty_equivalent()
        deflated = (np.array(equity) * self.curve.discount(np.arange(len(equity)) / 12))[:, None]
        ones = np.ones_like(deflated)
        months = Months(HullWhite(0.0, 0.0), 0 * ones, ones, deflated, ones)
        return MonthlyScenarios(**{each.name: getattr(forward, each.name) for each in fields(Scenarios)}, months=months)

    def months(self, scenarios=None, world=RISK_NEUTRAL, position=None):
        """Each line of the first block's monthly accounts, as [month, scenario]."""
        position, scenarios = position or self.position(), scenarios or self.scenarios()
        projector = Projector.of(position.ring_fenced[NAME], position, scenarios.on(position.curve), world)
        yearly = allocate(scenarios.horizon + 1, MARKET, expense_index=1.0, reserve_expense_index=1.0)
        months = projector.run(0, yearly, True).months
        return {name: months[name][:, : scenarios.count] for name in months.dtype.names}


def seeds(everyday, count):
    return [seed if seed < everyday else pytest.param(seed, marks=pytest.mark.slow) for seed in range(count)]


def random_fund(seed):
    """A seed's remainder by 4 sets the type. Every option is on in some seeds, and markets are wild."""
    random = np.random.default_rng(seed)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    kind = ("pacte", "eurocroissance_2014", "actuarial", "contractual")[seed % 4]
    routes = ["unit_value", "units", "guarantee"][: 2 if kind == "pacte" else 3]
    fund = {
        "type": kind,
        "minimum_unit_value": pick(5.0, 40.0, 80.0),
        "clawback": pick(True, False),
        "yield_months": pick(1, 6),
        "clause": dict(zip(routes, random.dirichlet(np.ones(len(routes))).tolist(), strict=True)),
        "allocation_months": pick(1, 3, 12),
        "asset_fee": pick(0.0, 0.01),
        "unit_fee": pick(0.0, 0.01),
        "levy": 0.1,
        "levy_base": pick("account", "performance"),
        "levy_months": pick(1, 3, 12),
        "carry_losses_forward": pick(True, False),
        "surrender_penalty": pick(0.0, 0.03),
        "lock_up_years": pick(0, 2),
        "lapses_in_loss": {4: 0.5, 2: 0.25},
        "allocation": pick("cushion", "fixed"),
        "multiplier": pick(1.0, 3.0),
        "growth_share": 0.4,
        "cash_share": pick(0.0, 0.1),
        "rebalancing_band": pick(0.0, 0.03),
        "dealing_cost": pick(0.0, 0.004),
    }
    if seed % 4 < 2:
        fund |= {"collective_provision": [8.0, 0, 0, 0, 0, 0, 12.0], "collective_cap": 0.08, "target_growth": 0.01}
        fund |= {"contribution": pick(0.0, 6.0), "contribution_years": 1}
    points = [
        contract(
            value,
            pick(2.5, 6, 11.25, 12),
            pick(0.0, 0.7, 0.9),
            premium=value * pick(0.9, 1.05),
            age=pick(35, 60.5, 85),
            sex=pick("M", "F"),
            seniority=pick(0, 1.5),
            policies=pick(1, 3),
        )
        for value in (100.0, 250.0, 50.0, 400.0)
    ]
    points += [{**points[0], "age": 92}, contract(100.0, 12, 0.8)]
    assets = [
        *pockets(500.0, 250.0, "2032-06-30"),
        bond(100.0, "2044-12-31", 0.03, kind="corporate", portfolio=NAME, rating="A"),
        holding("property", 100.0, portfolio=NAME),
        holding("cash", 50.0 + sum(fund.get("collective_provision", ())), portfolio=NAME),
    ]
    changes = {
        "esg.rate_volatility": 0.015,
        "esg.equity_volatility": 0.3,
        "monthly": {"jump_intensity": 1.0, "jump_size": 0.2},
        "expenses": {
            "per_policy": 0.2,
            "on_reserves": 0.002,
            "on_assets": 0.001,
            "reserve_indexation": pick("none", "index"),
        },
    }
    lapses = [{"seniority": 0, "rate": 0.03, "partial_rate": 0.02}, {"seniority": 8, "rate": 0.1, "partial_rate": 0.0}]
    return Diversified(points, assets, fund, changes, lapses=lapses)
