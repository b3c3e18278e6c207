"""A small table of each kind, and a writer of them in the dialects of French and English spreadsheets."""

import csv
import io
import random
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import pandas as pd

from bilan.readers.folder import read_input
from bilan.readers.source import Layout, Source
from schemas.formats import Format
from tests.inputs import workbooks


class Rate(Decimal):
    pass


class Euros(Decimal):
    pass


def _columns(**columns):
    """By English header: the French one, then the values."""
    return {name.rstrip("_"): column for name, column in columns.items()}


def rates(text):
    return [None if part == "-" else Rate(part) for part in text.split()]


def euros(text):
    return [None if part == "-" else Euros(part) for part in text.split()]


TABLES = {
    "model_points": _columns(
        id=("N° de contrat", ["A1", "A2", "007"]),
        policies=("Nombre de contrats", [1, 1250, 3]),
        sex=("Sexe", ["M", "F", "M"]),
        age=("Âge", [Decimal("54.125"), 61, 80]),
        seniority=("Ancienneté", [3, 12, 0]),
        euro_reserve=("PM", euros("1200 2345678.91 0")),
        unit_linked_reserve=("PM UC", euros("0 1500.5 999")),
        guaranteed_rate=("TMG", rates("0.025 -0.006 0")),
        profit_share=("Taux de PB", rates("0.9 0.85 1")),
        euro_loading=("Chargement euro", rates("0.006 0.0075 0.00125")),
        unit_linked_loading=("Chargement UC", rates("0.009 0.01 0")),
        term=("Terme", [None, 8, None]),
    ),
    "annuities": _columns(
        id=("Identifiant", ["R1", "R2"]),
        policies=("Effectif", [1, 2]),
        sex=("Sexe", ["F", "M"]),
        age=("Âge", [70, Decimal("66.5")]),
        annuity=("Arrérage", euros("1200 10450.25")),
        reserve=("PM", euros("21000 190300.4")),
        technical_rate=("Taux technique", rates("0.015 0")),
        profit_share=("Taux de PB", rates("0.85 0.9")),
        reversion=("Taux de réversion", rates("0 0.6")),
        spouse_age=("Âge du conjoint", [None, 63]),
    ),
    "assets": _columns(
        id=("Identifiant", ["b1", "Total", "c1"]),
        portfolio=("Portefeuille", ["general", "general", "shareholder"]),
        class_=("Classe d'actif", ["corporate", "corporate", "cash"]),
        market_value=("Valeur de marché", euros("101500.75 1200 -7250.5")),
        book_value=("VNC", euros("100000 1000 -7250.5")),
        nominal=("Nominal", euros("100000 1000 -")),
        coupon_rate=("Taux de coupon", rates("0.02125 0 -")),
        maturity=("Échéance", [date(2031, 2, 3), date(2072, 5, 25), None]),
        rating=("Notation", ["A", "BBB-", None]),
        issuer=("Émetteur", ['Société "Générale"; Paris, France', "Total", None]),
    ),
    "lapses": _columns(
        seniority=("Ancienneté", [0, 8, 9]),
        rate=("Taux de rachat", rates("0.03 0.0825 0.05")),
        partial_rate=("Rachats partiels", rates("0.01 - 0.02")),
    ),
    "mortality": _columns(
        age=("Âge", [60, 61, 62]),
        male=("Hommes", [100000, Decimal("98500.5"), 900]),
        female=("Femmes", [100000, 99100, 1200]),
    ),
    "curve": _columns(maturity=("Maturité", [1, 2, 30]), rate=("Taux", rates("-0.00585 0.02236 0.03"))),
    "swaptions": {
        "expiry": ("Échéance", ["6M", "1Y", "10Y"]),
        "1Y": ("1 an", rates("0.0068 - 0.00705")),
        "10Y": ("10 ans", rates("0.007 0.0071 0.0065")),
    },
    "balance_sheet": _columns(
        id=("Identifiant", ["1", "2"]),
        item=("Poste", ["bank_debt", "subordinated_debt"]),
        value=("Valeur", euros("1500 2500000.5")),
        tier=("Niveau", [None, 2]),
    ),
    "lapse_history": _columns(
        date=("Date", [date(2010 + year, 12, 1) for year in range(12)]),
        rate=("Taux de rachat", rates("0.04 0.0525 " * 6)),
    ),
    "inflation_swaps": _columns(maturity=("Maturité", [1, 10]), rate=("Taux", rates("0.0195 0.021"))),
    "inflation_caps": _columns(
        maturity=("Maturité", [5, 10]), strike=("Strike", rates("-0.01 0.03")), price=("Price", rates("0.004 0.02125"))
    ),
    "equity_volatilities": _columns(
        maturity=("Maturité", [Decimal("0.5"), 5]), volatility=("Volatility", rates("0.16 0.185"))
    ),
    "index_history": _columns(
        date=("Date", [date(2020, 1, 2), date(2020, 1, 3)]), close=("Close", [Decimal("6041.5"), 6044])
    ),
    "look_through": {
        "1_Portfolio": ("1_Fonds", ["FR01", "FR01"]),
        "12_CIC": ("12_CIC", ["FR11", "DE31"]),
        "19_Nominal": ("19_Nominal", euros("1000 -")),
        "21_Currency": ("21_Devise", ["EUR", "EUR"]),
        "22_Value": ("22_Valeur", euros("1020.5 2500")),
        "24_Value": ("24_Valeur", euros("1020.5 2500")),
        "33_Coupon": ("33_Coupon", [Decimal("2.125"), None]),
        "39_Maturity": ("39_Échéance", [date(2031, 2, 3), None]),
    },
}


@dataclass(frozen=True)
class Dialect:
    file: str = "csv"
    delimiter: str = ","
    decimal: str = "."
    thousands: str = ""
    symbols: bool = False
    encoding: str = "utf-8"
    newline: str = "\n"
    quote_all: bool = False
    padded: bool = False
    french: bool = False
    case: str = "as is"
    dates: str = "%Y-%m-%d"
    title: bool = False
    empty_rows: bool = False
    totals: bool = False
    as_text: bool = False
    reversed: bool = False

    @classmethod
    def random(cls, seed):
        draw = random.Random(seed)
        decimal, encoding = draw.choice(".,"), draw.choice(["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le"])
        spaces = [" ", "\u00a0", *(["\u202f", "\u2009"] if encoding != "cp1252" else [])]
        flags = ("symbols", "quote_all", "padded", "french", "title", "empty_rows", "totals", "as_text", "reversed")
        return cls(
            file=draw.choice(["csv"] * 4 + ["xlsx", "xls", "ods", "parquet"]),
            delimiter=draw.choice(",;\t|"),
            decimal=decimal,
            thousands=draw.choice(["", "'", *spaces, "," if decimal == "." else "."]),
            encoding=encoding,
            newline=draw.choice(["\n", "\r\n", "\r"]),
            case=draw.choice(["as is", "upper", "title"]),
            dates=draw.choice(["%Y-%m-%d", "%d/%m/%Y", "%d.%m.%Y", "%d %b %Y", "%Y%m%d", "%d/%m/%Y 00:00", "serial"]),
            **{flag: draw.random() < 0.5 for flag in flags},
        )

    def write(self, kind):
        columns = list(TABLES[kind].items())
        columns = columns[::-1] if self.reversed and kind != "swaptions" else columns
        header = [french if self.french else name for name, (french, _) in columns]
        header = header if self.case == "as is" else [getattr(name, self.case)() for name in header]
        rows = [list(row) for row in zip(*(values for _, (_, values) in columns), strict=True)]
        if self.file == "parquet":
            return self._parquet(header, rows)
        if self.totals:
            sums = [
                Euros(sum(filter(None, values))) if isinstance(values[0], Euros) else None for _, (_, values) in columns
            ]
            sums[sums.index(None)] = "Total général" if self.french else "TOTAL"
            rows.append(sums)
        grid = [header, *([self._cell(value) for value in row] for row in rows)]
        grid = [line for row in grid for line in (row, [None] * len(row), [])] if self.empty_rows else grid
        grid = [["Arrêté du 31/12/2024, canton général"], ["Auteur", "Inventaire"], [], *grid] if self.title else grid
        if self.file == "csv":
            return self._csv(grid)
        sheets = {"Lisez-moi": [["Voir l'onglet suivant"]], "Données": [[None] * self.padded + row for row in grid]}
        return getattr(workbooks, self.file)(sheets)

    def _cell(self, value):
        is_typed = self.file != "csv" and not self.as_text
        if value is None or isinstance(value, str):
            return "H" if value == "M" and self.french else value
        if isinstance(value, date):
            serial = (value - date(1899, 12, 30)).days
            if self.dates == "serial":
                return serial if is_typed else str(serial)
            return value if is_typed else value.strftime(self.dates)
        if is_typed:
            return float(value)
        is_per_cent = self.symbols and isinstance(value, Rate)
        text = f"{Decimal(value).scaleb(2 * is_per_cent):,f}".translate(
            {ord(","): self.thousands, ord("."): self.decimal}
        )
        space = self.thousands if self.thousands.isspace() else ""
        return text + (f"{space}%" if is_per_cent else f"{space}€" if self.symbols and isinstance(value, Euros) else "")

    def _csv(self, grid):
        output, pad = io.StringIO(), " " * self.padded
        quoting = csv.QUOTE_ALL if self.quote_all else csv.QUOTE_MINIMAL
        writer = csv.writer(output, delimiter=self.delimiter, lineterminator=self.newline, quoting=quoting)
        writer.writerows([f"{pad}{cell or ''}{pad}" for cell in row] for row in grid)
        return output.getvalue().encode(self.encoding)

    def _parquet(self, header, rows):
        return pd.DataFrame([[self._cell(value) for value in row] for row in rows], columns=header).to_parquet()


def read(kind, content, columns=None, **format):
    layout = Layout(kind, Format(**format), {}, columns or {})
    return read_input(kind, Source("file", content if isinstance(content, bytes) else content.encode(), None, layout))


def messages(reading):
    return "\n".join(map(str, reading.problems))
