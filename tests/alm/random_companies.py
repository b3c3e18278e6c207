"""Seeded random companies, varied and volatile enough to reach the rare branches of a projection."""

import random
from datetime import date, timedelta

from bilan.alm.stress import stress_shock
from bilan.curves.curve import Curve
from bilan.readers.source import Source
from bilan.readers.stress import built_in_stresses, read_stress
from schemas.classes import BONDS, EQUITIES
from tests.companies import Company, bond, holding

CLOSING_DATES = (date(2024, 12, 31), date(2024, 2, 29), date(2025, 6, 30), date(2023, 11, 15))
MILLION = 1e6
REPOS = (
    {"enabled": True, "loss_threshold": 0.05, "spread": 0.004},
    {"enabled": True, "loss_threshold": 0.03, "need_threshold": 0.03, "advance_rate": 0.8, "asset_limit": 0.5},
    {"enabled": False},
    {"enabled": True},
)
UNIT_FUNDS = {
    "unit_linked.funds": {
        "bonds": {"mix": {"bonds": 1.0}, "bond_duration": 3, "last_return": -0.04},
        "property": {"mix": {"property": 1.0}},
        "equity": {"mix": {"equity_1": 0.8, "equity_2": 0.2}, "last_return": 0.12},
    },
    "unit_linked.allocation": {"main": 0.5, "bonds": 0.2, "equity": 0.3},
}
FUZZY = {"law": "regression", "split": ["bonds", "property", "equity"], "breakpoints": [0.002, 0.006, 0.01, 0.03]}
INFLATION = {
    "esg.jarrow_yildirim.enabled": True,
    "behaviour.inflation_lapses": [[0.01, 0.005], [0.025, 0.02], [0.04, 0.1]],
    "expenses.reserve_indexation": "index",
    "expenses.inflation_weight": 1.3,
    "expenses.inflation_spread": 0.002,
}
GROUPS = {
    "anxious": {"dynamic_lapse": "upper", "switching": {"law": "corridor", "profile": "secure", "lag": 0}},
    "inert": {"switching": "none", "multi_support": 0.0, "expected_rate": "market", "inflation_lapses": []},
}
# A company's name stands for its seed and its settings.
LAWS = {
    "capped": (0, {"behaviour.expected_rate": {"law": "capped", "cap": 0.004, "benchmark_weight": 0.8}}),
    "fixed": (1, {"behaviour.switching": {"law": "fixed", "rate": 0.1}, "behaviour.expected_rate": "blend"}),
    "corridor": (
        4,
        {"behaviour.switching": {"law": "corridor", "profile": "medium"}, "behaviour.opening_equity_return": -0.2},
    ),
    "power": (3, {"behaviour.switching": {"law": "power", "profile": "risky", "lag": 0}}),
    "fuzzy": (6, UNIT_FUNDS | {"behaviour.switching": FUZZY | {"lag": 0, "satisfied_switch": True}}),
    "one fund twice": (6, UNIT_FUNDS | {"behaviour.switching": FUZZY | {"split": ["bonds", "equity", "bonds"]}}),
    "a group flees": (1, {"behaviour.groups": {"anxious": {"inflation_lapses": [[0.0, 0.93]]}, "inert": {}}}),
    "multi-support": (5, {"behaviour.multi_support": 0.5}),
    "inflation": (2, INFLATION),
    "several funds": (7, UNIT_FUNDS | {"expenses.reserve_indexation": "compounded"}),
    "marginal": (0, {"funds.general.reallocation": "marginal", "funds.general.gains_realised": 0.1}),
    "every law": (
        1,
        {
            **UNIT_FUNDS,
            **INFLATION,
            "behaviour.expected_rate": "capped",
            "behaviour.switching": FUZZY,
            "behaviour.multi_support": 0.4,
            "behaviour.groups": GROUPS,
            "funds.general.reallocation": "marginal",
            "funds.general.debit_balance": 3 * MILLION,
            "funds.general.last_extra_rate": 0.002,
            "funds.general.impairments": {"equity": 4 * MILLION},
        },
    ),
}
_TABLES = {}


class CachedCompany(Company):
    """Reading a table costs more than projecting it, so each is read once."""

    def read(self, kind):
        key = (kind, repr(self.tables.get(kind)))
        if key not in _TABLES:
            _TABLES[key] = super().read(kind)
        return _TABLES[key]


def random_company(seed, changes=None, **replaced):
    inputs = random_inputs(seed) | replaced
    return CachedCompany(**inputs | {"changes": inputs["changes"] | (changes or {})})


def eiopa_shock(position, curve):
    """The built-in stress, with the rates at `curve`."""
    return stress_shock(
        read_stress(Source.read(built_in_stresses()["eiopa-2024"])).valid(), 1.0, position.assets, curve
    )


def random_inputs(seed):
    """The arguments of a `Company`. The fund `closed` runs out early, and `overdrawn` owes more than it holds."""
    if seed in LAWS:
        return _with_laws(*LAWS[seed])
    if seed == "annuities and variable coupons":
        return _with_annuities(_with_variable_coupons(_with_laws(*LAWS["every law"])))
    draw = random.Random(seed)
    closing = CLOSING_DATES[seed % len(CLOSING_DATES)]
    points, assets, funds = [], [], {}
    for name in ("general", "closed", "overdrawn")[: 1 + (seed + 1) % 3]:
        own = _points(draw, name)
        reserves = sum(point["euro_reserve"] for point in own)
        funds[name] = _fund(draw, reserves)
        assets += _assets(draw, name, reserves * (0.45 if name == "overdrawn" else draw.uniform(1.03, 1.12)), closing)
        points += own
    assets.append(holding("equity_1", 5 * MILLION, portfolio="shareholder"))
    short = draw.uniform(-0.01, 0.04)
    return {
        "points": points,
        "assets": assets,
        "lapses": [
            {"seniority": seniority, "rate": draw.uniform(0, 0.07), "partial_rate": draw.uniform(0, 0.04)}
            for seniority in (0, 4, 8, 9)
        ],
        "curve": Curve.through([1, 5, 20, 60], [short, short + draw.uniform(-0.005, 0.01), short + 0.008, 0.03]),
        "changes": {
            "date": closing,
            "funds": funds,
            "esg.seed": seed,
            "esg.scenarios": 40,
            "esg.rate_volatility": 0.012,
            "esg.property_volatility": 0.15,
            "unit_linked": {
                "mix": {"equity_1": 0.3, "equity_2": 0.1, "property": 0.15, "bonds": 0.35, "cash": 0.1},
                "bond_duration": draw.randint(1, 9),
            },
            "expenses": {"per_policy": draw.uniform(10, 150), "on_reserves": 0.002, "on_assets": 0.0007},
            "behaviour.dynamic_lapse": ("mid", "upper", "lower")[seed % 3],
            "repo": REPOS[seed % len(REPOS)],
            "tax.carry_losses_forward": seed % 4 != 3,
            "tax.opening_losses": 8 * MILLION * (seed % 4 == 1),
            **({"behaviour.opening_expected_rate": draw.uniform(0.01, 0.05)} if seed % 2 else {}),
        },
    }


def _with_laws(seed, changes):
    """Rows are repeated with another age, so that even multi-support contracts merge."""
    inputs = random_inputs(seed)
    for row, point in enumerate(inputs["points"]):
        if "unit_linked.funds" in changes:
            point["unit_linked_funds"] = ("", "", "property", "bonds=0.25 main=0.75")[row % 4]
        if "behaviour.groups" in changes:
            point["behaviour"] = ("", "anxious", "", "inert", "")[row % 5]
            point |= {"multi_support": 1.0, "last_credited_rate": 0.011, "last_expected_rate": 0.04} if row == 3 else {}
        point |= {name: point[name] / 2 for name in ("policies", "euro_reserve", "unit_linked_reserve")}
    twins = [point | {"age": point["age"] - 7} for point in inputs["points"]]
    return inputs | {"points": inputs["points"] + twins, "changes": inputs["changes"] | changes}


def _with_variable_coupons(inputs):
    kinds = ({"coupon_type": "floating", "margin": 0.004}, {"coupon_type": "inflation", "index_ratio": 1.05}, {})
    assets = [line | kinds[row % 3] if "maturity" in line else line for row, line in enumerate(inputs["assets"])]
    return inputs | {"assets": assets}


def _with_annuities(inputs):
    """Those of the fund `closed` are level, and outlive its savers."""
    draw, annuities = random.Random(0), []
    for fund, profit_share in (("general", 0.9), ("general", 0.0), ("closed", 0.0), ("overdrawn", 0.85)):
        for frequency in (1, 4, 12):
            amount = draw.uniform(0.2, 1) * MILLION
            annuities.append(
                {"fund": fund, "profit_share": profit_share, "frequency": frequency, "loading": 0.005}
                | {"annuity": amount, "reserve": amount * draw.uniform(12, 20), "policies": amount / 5000}
                | {"age": draw.uniform(60, 95), "technical_rate": draw.choice((0.0, 0.02)), "deferral": frequency // 4}
                | {"reversion": draw.choice((0, 0.6)), "spouse_age": draw.randint(55, 90), "in_advance": frequency == 4}
            )
    cash = [holding("cash", row["reserve"], portfolio=row["fund"]) for row in annuities]
    return inputs | {"annuities": annuities, "assets": inputs["assets"] + cash}


def _points(draw, fund):
    """Several contracts of each product, so that they merge into cohorts."""
    points = []
    for _ in range(3):
        loading = draw.choice((0.004, 0.006, 0.009))
        product = {
            "fund": fund,
            "guaranteed_rate": draw.choice((-loading, 0.0, 0.005, 0.025)),
            "profit_share": draw.choice((0.0, 0.7, 0.85, 0.95, 1.0)),
            "euro_loading": loading,
            "unit_linked_loading": draw.choice((0.002, 0.009)),
            "term": draw.choice((1, 2.5, 6) if fund == "closed" else (None, None, None, 7.2, 30)),
        }
        for _ in range(3):
            euro, unit_linked = draw.choice(((1, 0), (1, 1), (1, 1), (0, 1))) if points else (1, 1)
            points.append(
                product
                | {
                    "policies": draw.uniform(200, 2000),
                    "sex": draw.choice("MF"),
                    "age": draw.choice((draw.randint(30, 90), draw.uniform(30, 90), draw.uniform(90, 108))),
                    "seniority": draw.choice((2.7, 9, 14)),
                    "euro_reserve": euro * draw.uniform(10, 80) * MILLION,
                    "unit_linked_reserve": unit_linked * draw.uniform(5, 30) * MILLION,
                }
            )
    return points


def _fund(draw, reserves):
    fund = {
        "ppb": [draw.choice((0, 0.002, 0.004, 0.03)) * reserves for _ in range(8)],
        "capitalisation_reserve": draw.choice((0.001, 0.015)) * reserves,
        "pre": draw.choice((0, 0.004)) * reserves,
        "dividend_yield": draw.uniform(0, 0.04),
        "rent_yield": draw.uniform(0, 0.05),
        "reinvestment_maturity": draw.choice((1, 5, 10, 15)),
        "margin_limit": draw.choice((0, 0.002, 0.01)),
    }
    if draw.random() < 0.6:
        fund["last_credited_rate"] = draw.uniform(0, 0.04)
    if draw.random() < 0.5:
        fund["target_mix"] = {"sovereign": 0.45, "corporate": 0.2, "equity": 0.25, "property": 0.1}
    return fund


def _assets(draw, fund, total, closing):
    lines = [holding("cash", total * draw.choice((-0.02, 0.03, 0.08)), portfolio=fund)]
    for kind in (*draw.sample(EQUITIES, 2), "property"):
        book = total * draw.uniform(0.04, 0.12)
        currency = draw.choice(("EUR", "USD"))
        lines.append(holding(kind, book * draw.uniform(0.8, 1.4), book, fund, issuer=kind, currency=currency))
    each = (total - sum(line["book_value"] for line in lines)) / 7
    for kind, days in zip((*BONDS, "sovereign", "corporate"), (9000, 3000, 5000, 2000, 300, 900, 20), strict=True):
        maturity = closing + timedelta(draw.randint(days // 3, days))
        spread = min(days / 20_000, 0.12)
        lines.append(
            bond(
                each * (1 + draw.uniform(-spread, spread)),
                maturity.isoformat(),
                draw.choice((0.0, 0.01, 0.03, 0.05)),
                each * (1 + draw.uniform(-spread, spread) / 2),
                kind,
                book=each,
                portfolio=fund,
                coupon_frequency=draw.choice((1, 1, 2, 4, 12)),
                rating=draw.choice(("AA", "BBB", "")),
            )
        )
    return lines
