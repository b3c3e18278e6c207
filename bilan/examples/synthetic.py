"""An invented savings book of any size, as varied as a real one, with assets that balance it."""

import datetime
from pathlib import Path
from string import Template

import numpy as np
import pandas as pd

from bilan.alm.bonds import schedule
from bilan.alm.calendar import years_between
from bilan.curves.curve import Curve
from bilan.estimates import Floats

_DATE = datetime.date(2024, 12, 31)
_OLDEST_CONTRACT = 35  # years
_PPB, _CAPITALISATION_RESERVE, _SHAREHOLDER = 0.045, 0.015, 0.05  # of euro reserves

# Shares of the fund's book value, and market over book value.
_BOND_SHARE = 0.79
_POOLS = {"equity_1": (0.09, 1.18), "equity_2": (0.03, 1.1), "property": (0.07, 1.15), "cash": (0.02, 1.0)}
_SPREADS = {"AAA": 0.002, "AA": 0.005, "A": 0.009, "BBB": 0.014, "BB": 0.028}


def write_book(folder: Path, contracts: int = 10_000, bonds: int = 100, seed: int = 1) -> None:
    """Add contracts and assets to a folder that holds the curve and the template of the settings."""
    random = np.random.default_rng(seed)
    points = _contracts(contracts, random)
    reserves = points["euro_reserve"].sum()
    quotes = pd.read_csv(folder / "curve.csv")
    funded = reserves * (1 + _PPB + _CAPITALISATION_RESERVE)
    lines = [
        _bonds(bonds, _BOND_SHARE * funded, Curve.through(quotes["maturity"], quotes["rate"]), random),
        _pools(funded, reserves),
    ]
    points.to_csv(folder / "model_points.csv", index=False, lineterminator="\n")
    pd.concat(lines).convert_dtypes().to_csv(folder / "assets.csv", index=False, lineterminator="\n")
    settings = folder / "closing.toml"
    amounts = {"ppb": round(_PPB * reserves), "capitalisation_reserve": round(_CAPITALISATION_RESERVE * reserves)}
    text = Template(settings.read_text(encoding="utf-8")).substitute(
        {name: f"{value:_}" for name, value in amounts.items()}
    )
    settings.write_text(text, encoding="utf-8")


def _contracts(count: int, random: np.random.Generator) -> pd.DataFrame:
    """Each year of sale has a few products, and each product three tariffs by size. One contract in ten has a term."""
    seniority = np.minimum(random.gamma(2.0, 6.0, count), _OLDEST_CONTRACT).astype(int)
    product = random.choice(3, count, p=[0.6, 0.3, 0.1])
    size = np.maximum(random.lognormal(9.9, 1.2, count), 100.0)
    tariff = np.searchsorted([50_000, 250_000], size)
    generation = seniority // 2
    euro_loading = np.array([0.0075, 0.0065, 0.0085])[product] - 0.001 * tariff + 0.0005 * (generation % 2)
    # The newest contracts guarantee 0% gross of loadings, older ones 0% net, and the oldest a real rate.
    guaranteed = np.where(seniority < 8, -euro_loading, 0.0025 * np.clip(generation - 8 + product, 0, None))
    in_units = random.random(count) < np.where(seniority < 15, 0.7, 0.35)
    in_units[0] = False  # so that even a book of one contract has a euro fund
    unit_share = in_units * random.beta(2.0, 2.5, count)
    return pd.DataFrame(
        {
            "id": np.arange(1, count + 1),
            "policies": 1,
            "sex": random.choice(["F", "M"], count),
            "age": np.clip(random.normal(45, 13, count).clip(18) + seniority, None, 102).astype(int),
            "seniority": seniority,
            "euro_reserve": (size * (1 - unit_share)).round(2),
            "unit_linked_reserve": (size * unit_share).round(2),
            "guaranteed_rate": guaranteed.round(5),
            "profit_share": np.array([0.90, 0.95, 0.85])[product],
            "euro_loading": euro_loading.round(5),
            "unit_linked_loading": (euro_loading + 0.002).round(5),
            "term": pd.Series(random.integers(1, 31, count), dtype="Int64").where(random.random(count) < 0.1),
        }
    )


def _bonds(count: int, book_total: float, curve: Curve, random: np.random.Generator) -> pd.DataFrame:
    sovereign = np.arange(count) % 2 == 0
    days = np.where(sovereign, random.integers(30, 25 * 365, count), random.integers(30, 12 * 365, count))
    maturity = np.datetime64(_DATE) + days.astype("timedelta64[D]")
    rating = np.where(sovereign, "AA", random.choice(list(_SPREADS), count, p=[0.05, 0.2, 0.42, 0.3, 0.03]))
    spread = pd.Series(rating).map(_SPREADS).to_numpy()
    coupon = (np.maximum(random.normal(0.021, 0.009, count) + spread, 0.0) * 800).round() / 800
    frequency = np.where(random.random(count) < 0.15, 2, 1)
    flows, _ = schedule(_DATE, maturity, np.ones(count), coupon, frequency)
    price = flows.total(flows.amount * curve.discount(flows.time) * np.exp(-spread[flows.line] * flows.time))
    cost: Floats = 1 + random.normal(0, 0.003, count) * years_between(np.datetime64(_DATE), maturity)
    nominal = random.uniform(0.5, 1.5, count)
    nominal *= book_total / (nominal @ cost)
    issuers = np.char.add("Issuer ", np.char.add(rating, random.integers(1, 80, count).astype(str)))
    return pd.DataFrame(
        {
            "id": [f"bond-{number + 1}" for number in range(count)],
            "portfolio": "general",
            "class": np.where(sovereign, "sovereign", "corporate"),
            "market_value": (nominal * price).round(2),
            "book_value": (nominal * cost).round(2),
            "nominal": nominal.round(2),
            "coupon_rate": coupon,
            "maturity": maturity.astype(str),
            "coupon_frequency": frequency,
            "rating": rating,
            "issuer": np.where(sovereign, "France", issuers),
        }
    )


def _pools(funded: float, reserves: float) -> pd.DataFrame:
    rows = [(name, "general", name, share * funded * gain, share * funded) for name, (share, gain) in _POOLS.items()]
    rows.append(("own-cash", "shareholder", "cash", _SHAREHOLDER * reserves, _SHAREHOLDER * reserves))
    pools = pd.DataFrame(rows, columns=["id", "portfolio", "class", "market_value", "book_value"]).round(2)
    return pools.assign(rating=np.where(pools["class"] == "cash", "A", ""))
