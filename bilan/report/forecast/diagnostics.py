"""The parts of a forecast's report that let a statistician check it."""

from functools import partial

import pandas as pd

from bilan.report.board.document import Block, Cell, Column, Note, Row, Section, Table
from bilan.report.board.words import Text, Value, Words
from bilan.report.forecast.verdict import decimals
from bilan.store.studies import Study
from schemas.forecast import Forecast

_CRITERIA = ("aic", "hq", "sc", "fpe")
_SERIES = Column(Text("Series", "Série"))
_MATRICES = {
    "beta": Text("Long-run relations (beta)", "Relations de long terme (bêta)"),
    "alpha": Text("Speeds of return (alpha)", "Forces de rappel (alpha)"),
    "deterministic": Text("Deterministic terms", "Termes déterministes"),
    "covariance": Text("Covariance of the residuals", "Covariance des résidus"),
}


def _rounded(number: float) -> Value:
    return Value(number, "number", decimals=2)


def tests(study: Study, settings: Forecast, tables: dict[str, pd.DataFrame]) -> Section:
    choices = Text(
        "The model has lag {lag} in levels and rank {rank}. The trace test at {level} finds rank {tested_rank}.",
        "Le modèle est d'ordre {lag} en niveaux et de rang {rank}. Le test de la trace à {level} donne le rang {tested_rank}.",
    ).fill(
        level=Value(settings.model.level, "ratio", decimals=0),
        **{name: str(study.summary[name]) for name in ("lag", "rank", "tested_rank")},
    )
    blocks: list[Block] = [
        Note(choices),
        _lags(tables["lags"]),
        _unit_roots(tables["unit_roots"]),
        _ranks(tables["ranks"], study.summary["tested_rank"]),
    ]
    return Section("tests", Text("Lags and tests", "Retards et tests"), blocks)


def _lags(lags: pd.DataFrame) -> Table:
    rows = [
        Row(
            [name or Text("The system", "Le système"), *(part["lag"][part[each].idxmin()] for each in _CRITERIA)],
            strong=not name,
        )
        for name, part in lags.groupby("series", sort=False)
    ]
    columns = [_SERIES, *(Column(name.upper(), "count") for name in _CRITERIA)]
    return Table(Text("The lag that each criterion prefers", "Retard préféré par chaque critère"), columns, rows)


def _unit_roots(tests: pd.DataFrame) -> Table:
    rows: list[list[Cell]] = []
    for (name, differenced), part in tests.groupby(["series", "differenced"], sort=False):
        label = Text("{name}, changes", "{name}, variations").fill(name=name) if differenced else name
        root = part.iloc[0]
        found = Text("Rejected", "Rejetée") if root["rejected"] else Text("Not rejected", "Non rejetée")
        rows.append([label, root["lag"], *map(_rounded, part["statistic"]), found, _rounded(root["ljung_box"])])
    first = tests.head(3)
    columns = [
        _SERIES,
        Column(Text("Lag", "Retard"), "count"),
        *(Column(name, "number") for name in first["test"]),
        Column(Text("Unit root", "Racine unitaire")),
        Column(Text("Ljung-Box p", "p de Ljung-Box"), "number"),
    ]
    note = Text(
        "With a constant and a trend. tau3 rejects under {tau3}, phi2 over {phi2} and phi3 over {phi3}.",
        "Avec constante et tendance. tau3 rejette sous {tau3}, phi2 au-dessus de {phi2} et phi3 au-dessus de {phi3}.",
    ).fill(**{row.test: _rounded(row.critical) for row in first.itertuples()})
    return Table(Text("Augmented Dickey-Fuller tests", "Tests de Dickey-Fuller augmentés"), columns, rows, note)


def _ranks(ranks: pd.DataFrame, tested: int) -> Table:
    titles: dict[str, Words] = {
        "trace": "Trace",
        "corrected_trace": Text("Small-sample trace", "Trace corrigée"),
        **{f"critical_{level}": Text(f"{level}%", f"{level} %") for level in (10, 5, 1)},
    }
    rows = [
        Row([f"r ≤ {row['rank']}", *(_rounded(row[name]) for name in titles)], strong=row["rank"] == tested)
        for row in ranks.to_dict("records")
    ]
    note = Text(
        "The rank is the first hypothesis whose statistic is under its critical value.",
        "Le rang est la première hypothèse dont la statistique est inférieure à sa valeur critique.",
    )
    columns = [Column(Text("Hypothesis", "Hypothèse")), *(Column(title, "number") for title in titles.values())]
    return Table(Text("Johansen's trace test", "Test de la trace de Johansen"), columns, rows, note)


def model(coefficients: pd.DataFrame) -> Section:
    tables = []
    for matrix, part in coefficients.groupby("matrix", sort=False):
        short_run = Text("Short-run effects ({name})", "Effets de court terme ({name})").fill(name=matrix)
        number = partial(Value, unit="number", decimals=max(3, decimals(part["value"])))
        rows = [[equation, *map(number, each["value"])] for equation, each in part.groupby("equation", sort=False)]
        columns = [Column(""), *(Column(term, "number") for term in part["term"].iloc[: len(rows[0]) - 1])]
        tables.append(Table(_MATRICES.get(matrix, short_run), columns, rows))
    return Section("model", Text("Coefficients", "Coefficients"), tables)


def sources(study: Study) -> Section:
    rows = [[name, each["file"], each["sha256"]] for name, each in study.inputs.items()]
    columns = [Column(""), Column(Text("File", "Fichier")), Column("SHA-256", "code")]
    return Section("sources", Text("Sources", "Sources"), [Table(Text("Input files", "Fichiers lus"), columns, rows)])
