"""Small companies for tests, built in memory or written as closing folders, through the product's own readers."""

import json
from datetime import date

import pandas as pd

from bilan.alm.annuities import Annuities
from bilan.alm.assets import Assets
from bilan.alm.book import Book
from bilan.alm.position import Assumptions, Position
from bilan.curves.curve import Curve
from bilan.esg.calibration import calibrate
from bilan.esg.generator import generate
from bilan.readers.documents import with_changes
from bilan.readers.folder import read_input
from bilan.readers.mortality import built_in_tables
from bilan.readers.rules import rules_for
from bilan.readers.source import Source
from schemas.settings import Settings

SETTINGS = {
    "entity": "Test Life",
    "date": date(2024, 12, 31),
    "market": {"symmetric_adjustment": 0.0},
    "esg": {"scenarios": 128, "horizon": 12, "mean_reversion": 0.05, "rate_volatility": 0.007},
    "operational": {"premiums": 0},
    "funds": {"general": {}},
    "unit_linked": {"mix": {"equity_1": 1.0}},
    "expenses": {"per_policy": 0, "on_reserves": 0, "on_assets": 0},
}
STILL = {"esg.rate_volatility": 0, "esg.equity_volatility": 0, "esg.property_volatility": 0}
NO_TAX = {"tax.rate": 0, "tax.social_levies": 0}
NO_DEATHS = [{"age": age, "male": 0, "female": 0} for age in range(131)]

_POINT = {
    "policies": 1,
    "sex": "F",
    "age": 50,
    "seniority": 0,
    "euro_reserve": 0,
    "unit_linked_reserve": 0,
    "guaranteed_rate": 0,
    "profit_share": 0.9,
    "euro_loading": 0,
    "unit_linked_loading": 0,
}
_ANNUITY = {"policies": 1, "sex": "M", "age": 65, "technical_rate": 0, "profit_share": 0}


def holding(kind, value, book=None, portfolio="general", **columns):
    book = value if book is None else book
    return {"portfolio": portfolio, "class": kind, "market_value": value, "book_value": book, **columns}


def bond(value, maturity, coupon=0.0, nominal=None, kind="sovereign", **columns):
    return holding(kind, value, nominal=nominal or value, coupon_rate=coupon, maturity=maturity, **columns)


class Company:
    """Tables are lists of rows. `lapses` may be one rate, `curve` one flat rate, and `changes` are dotted settings."""

    def __init__(
        self, points, assets=(), changes=None, lapses=0.0, mortality=None, curve=0.03, balance_sheet=None, annuities=()
    ):
        self.document = with_changes(SETTINGS, changes or {})
        self.curve = curve if isinstance(curve, Curve) else Curve.flat(curve)
        self.tables = {
            "model_points": [{"id": number, **_POINT, **point} for number, point in enumerate(points)],
            "assets": [{"id": number, **line} for number, line in enumerate(assets)],
            "lapses": lapses if isinstance(lapses, list) else [{"seniority": 0, "rate": lapses}],
            "curve": [{"maturity": year + 1, "rate": rate} for year, rate in enumerate(self.curve.spot)],
        }
        annuities = [{"id": f"annuity {number}", **_ANNUITY, **row} for number, row in enumerate(annuities)]
        for kind, rows in (("mortality", mortality), ("balance_sheet", balance_sheet), ("annuities", annuities)):
            if rows:
                self.tables[kind] = rows
                self.document = with_changes(self.document, {f"inputs.{kind}": f"{kind}.csv"})

    @property
    def settings(self):
        return Settings.model_validate(self.document)

    def csv(self, kind):
        rows = self.tables[kind]
        table = pd.DataFrame(rows, dtype=object) if rows else pd.DataFrame(columns=["id", *holding("", 0)])
        return table.to_csv(index=False, lineterminator="\n")

    def read(self, kind):
        if kind not in self.tables:
            return read_input(kind, Source.read(built_in_tables()["TH-TF-00-02"])).valid()
        return read_input(kind, Source(kind, self.csv(kind).encode())).valid()

    def position(self, merge=True, rules=None):
        settings = self.settings
        book = Book.build(*map(self.read, ("model_points", "lapses", "mortality")), settings.esg.horizon, merge)
        assets = Assets.build(self.read("assets"), settings.date, settings.unit_linked, book.unit_reserves())
        assumptions = Assumptions.of(settings, rules or rules_for(settings.date, settings.rules))
        annuities = None
        if "annuities" in self.tables:
            annuities = Annuities.build(self.read("annuities"), self.read("mortality"), settings.esg.horizon)
        return Position.open(book, assets, self.curve, assumptions, Curve.flat(settings.esg.inflation), annuities)

    def scenarios(self, maturities=30):
        esg = self.settings.esg
        return generate(calibrate(self.curve, None, esg).model, self.curve, esg.scenarios, esg.seed, maturities)

    def write(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        for kind in self.tables:
            (folder / f"{kind}.csv").write_text(self.csv(kind), encoding="utf-8")
        lines = [f"{key} = {_toml(value)}\n" for key, value in self.document.items()]
        (folder / "closing.toml").write_text("".join(lines), encoding="utf-8")
        return folder


def _toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{json.dumps(str(key))} = {_toml(item)}" for key, item in value.items()) + " }"
    return str(value) if isinstance(value, date) else json.dumps(value)
