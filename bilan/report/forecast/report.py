"""The report of a forecast. It opens on the backtest's verdict."""

from functools import partial

import pandas as pd

from bilan.forecast.backtest import ALL_HORIZONS
from bilan.forecast.sample import period_number
from bilan.report.board.cautions import cautions
from bilan.report.board.charts import Axis, Band, Fan, Level, Lines, Series
from bilan.report.board.document import Cell, Column, Document, Row, Section, Table
from bilan.report.board.words import Text, Value, Words, joined
from bilan.report.forecast import diagnostics
from bilan.report.forecast.verdict import SIMULATED, decimals, verdict
from bilan.store.home import Home
from bilan.store.studies import Study, load_tables
from schemas.forecast import NET_INFLOW, PERIODS_A_YEAR, Forecast, Shock

_INFLOW, _FORECAST = Text("Net inflow", "Collecte nette"), Text("Forecast", "Prévision")
_PERIOD, _AHEAD = Column(Text("Period", "Période")), Text("Periods ahead", "Horizon, en périodes")
_METHODS = {
    "model": Text("Model", "Modèle"),
    "naive": Text("Naive", "Naïve"),
    "seasonal_naive": Text("Seasonal naive", "Naïve saisonnière"),
}


def forecast_report(home: Home, study: Study) -> Document:
    tables, settings = load_tables(home, study), Forecast.model_validate(study.settings)
    sections = [
        _summary(study, settings, tables),
        _backtest(settings, tables["scores"]),
        *([_shocks(settings, tables["shocks"])] if settings.shocks else []),
        Section(
            "series",
            Text("Each series", "Chaque série"),
            [_fan(settings, tables, name, half=True) for name in settings.series if name != settings.target],
        ),
        diagnostics.tests(study, settings, tables),
        diagnostics.model(tables["coefficients"]),
        diagnostics.sources(study),
    ]
    facts: list[tuple[Words, Words]] = [
        (Text("Sample", "Échantillon"), " – ".join(study.summary["sample"])),
        (_FORECAST, study.study_id),
    ]
    title = joined(study.title, Text("(simulated data)", "(données simulées)")) if settings.simulated else study.title
    return Document(Text("Forecast of net inflows", "Prévision de la collecte nette"), title, facts, sections)


def _axis(settings: Forecast, name: str) -> Axis:
    series = settings.series[next(iter(settings.weights)) if name == NET_INFLOW else name]
    logarithm = Text("Logarithm", "Logarithme")
    titles: dict[str, Words] = {
        "log": joined(logarithm, f"({series.unit})") if series.unit else logarithm,
        "year_on_year": Text("Change over a year (%)", "Glissement annuel (%)"),
    }
    return Axis(titles.get(series.transform, series.unit), "number", zero=False)


def _fan(settings: Forecast, tables: dict[str, pd.DataFrame], name: str, half: bool = False) -> Fan:
    past, future = (tables[table][tables[table]["series"] == name] for table in ("history", "paths"))
    # The forecast and its bands start from the last value observed.
    last = past.tail(1).assign(**dict.fromkeys(future.filter(regex="^(low|high)_"), past["value"].iloc[-1]))
    future = pd.concat([last, future])
    before, after = (part["period"].map(period_number) / PERIODS_A_YEAR[settings.frequency] for part in (past, future))
    reading = Text(
        "The intervals allow for the noise to come, and not for errors in the coefficients.",
        "Les intervalles tiennent compte des aléas à venir, mais pas de l'erreur sur les coefficients.",
    )
    return Fan(
        _INFLOW if name == NET_INFLOW else name,
        Text("Forecast with the net inflow.", "Prévue avec la collecte nette.") if half else reading,
        Axis(Text("Year", "Année"), "year", zero=False),
        _axis(settings, name),
        [
            Series(Text("History", "Historique"), before, past["value"], labels=past["period"].tolist()),
            Series(_FORECAST, after, future["value"], "dashed", future["period"].tolist()),
        ],
        bands=[
            Band(Text(f"{level}%", f"{level} %"), after, future[f"low_{level}"], future[f"high_{level}"])
            for level in (95, 80)
        ],
        half=half,
    )


def _summary(study: Study, settings: Forecast, tables: dict[str, pd.DataFrame]) -> Section:
    paths = tables["paths"].set_index("series")
    inflow, parts = paths.loc[[NET_INFLOW]], [] if settings.target else list(settings.weights)
    columns: list[tuple[Words, pd.Series]] = [
        *((name, paths.loc[[name], "value"]) for name in parts),
        (_INFLOW, inflow["value"]),
        (Text("95%: from", "95 % : de"), inflow["low_95"]),
        (Text("to", "à"), inflow["high_95"]),
    ]
    places = decimals(inflow["standard_error"])
    rows: list[list[Cell]] = [
        [_period(period), *(Value(values.iloc[ahead], "number", decimals=places) for _, values in columns)]
        for ahead, period in enumerate(inflow["period"])
    ]
    warnings = study.warnings[settings.simulated :]
    blocks = [
        verdict(study.summary),
        SIMULATED if settings.simulated else None,
        cautions(warnings) if warnings else None,
        _fan(settings, tables, NET_INFLOW),
        Table(_in_unit(_FORECAST, settings), [_PERIOD, *(Column(title, "number") for title, _ in columns)], rows),
    ]
    return Section("summary", Text("Summary", "Synthèse"), blocks)


def _period(label: str) -> Text:
    return Text(label, f"T{label[5]} {label[:4]}" if "Q" in label else f"{label[5:]}/{label[:4]}")


def _in_unit(title: Words, settings: Forecast) -> Words:
    unit = _axis(settings, NET_INFLOW).title
    return Text("{title} ({unit})", "{title} ({unit})").fill(title=title, unit=unit) if unit else title


def _backtest(settings: Forecast, scores: pd.DataFrame) -> Section:
    overall, by_horizon = scores[scores["horizon"] == ALL_HORIZONS], scores[scores["horizon"] != ALL_HORIZONS]
    chart = Lines(
        Text("Root mean square error, by horizon", "Racine de l'erreur quadratique moyenne, par horizon"),
        Text(
            "Lower is better. At each past date, the lag, the rank and the coefficients were chosen again from what was "
            "known then.",
            "Plus la courbe est basse, mieux c'est. À chaque date passée, le retard, le rang et les coefficients ont été "
            "choisis à nouveau d'après les seules données alors connues.",
        ),
        Axis(_AHEAD, "count", zero=False),
        Axis(_axis(settings, NET_INFLOW).title, "number"),
        [
            Series(_METHODS[method], part["horizon"], part["rmse"], "marked")
            for method, part in by_horizon.groupby("method", sort=False)
        ],
    )
    columns = [
        Column(""),
        *(Column(_in_unit(name, settings), "number") for name in ("RMSE", "MAE")),
        Column("MASE", "number"),
        Column(Text("Right direction", "Bon sens de variation"), "ratio"),
        Column(Text("Within the 95% interval", "Dans l'intervalle à 95 %"), "ratio"),
    ]
    error = partial(Value, unit="number", decimals=decimals(overall["rmse"]))
    rows = [
        Row(
            [
                _METHODS[row.method],
                *map(error, (row.rmse, row.mae)),
                Value(row.mase, "number", decimals=2),
                row.hit_rate,
                row.coverage,
            ],
            strong=row.method == "model",
        )
        for row in overall.itertuples()
    ]
    note = Text(
        "MASE is the mean absolute error over that of the naive forecast one period ahead, within each training window.",
        "La MASE rapporte l'erreur absolue moyenne à celle de la prévision naïve à une période, dans chaque fenêtre.",
    )
    table = Table(Text("All horizons together", "Tous horizons confondus"), columns, rows, note)
    return Section("backtest", Text("Backtest", "Backtest"), [chart, table])


def _shocks(settings: Forecast, effects: pd.DataFrame) -> Section:
    inflow = effects[effects["series"] == NET_INFLOW]
    chart = Lines(
        Text("Change in the net inflow", "Écart de collecte nette"),
        Text(
            "Against the baseline. The model measures how the series moved together in the past, which is not a cause.",
            "Par rapport à la prévision centrale. Le modèle mesure des évolutions conjointes passées, et non des causes.",
        ),
        Axis(_AHEAD, "count", zero=False),
        Axis(_axis(settings, NET_INFLOW).title, "number"),
        [
            Series(name, range(1, len(part) + 1), part["difference"], "marked")
            for name, part in inflow.groupby("shock", sort=False)
        ],
        levels=[Level(0)],
    )
    return Section("shocks", Text("Shocks", "Chocs"), [chart, _effects(settings, inflow)])


def _effects(settings: Forecast, inflow: pd.DataFrame) -> Table:
    amount = partial(Value, unit="number", signed=True, decimals=decimals(inflow["difference"]))
    columns = [_PERIOD]
    cells: list[list[Cell]] = [[*map(_period, inflow["period"].unique())]]
    for name, shock in settings.shocks.items():
        effects = inflow[inflow["shock"] == name]
        columns += [Column(name, "number"), Column("%", "ratio", signed=True, muted=True)]
        cells += [[*map(amount, effects["difference"])], effects["relative"].tolist()]
        if shock.refit and len(shock.series) > 1:
            columns.append(Column(Text("of which interaction", "dont interaction"), "number", muted=True))
            cells.append([*map(amount, effects["interaction"])])
    note = Text(
        "Percentages are of the baseline's size, and are left out where it is close to zero.",
        "Les pourcentages se rapportent à la prévision centrale, et sont omis quand elle est proche de zéro.",
    )
    described = [_described(name, shock) for name, shock in settings.shocks.items()]
    title = _in_unit(Text("Change by period", "Écart par période"), settings)
    return Table(title, columns, list(zip(*cells, strict=True)), joined(*described, note))


def _described(name: str, shock: Shock) -> Text:
    changes = ", ".join(
        f"{series}{f' × {change.scale:g}' * (change.scale != 1)}{f' {change.add:+g}' * (change.add != 0)}"
        for series, change in shock.series.items()
    )
    refit = Text(", refitted on these invented periods", ", réestimé sur ces périodes fictives") if shock.refit else ""
    text = Text("{name}: {changes} for {count} periods{refit}.", "{name} : {changes} pendant {count} périodes{refit}.")
    return text.fill(name=name, changes=changes, count=str(shock.periods), refit=refit)
