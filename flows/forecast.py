"""A forecast of net inflows, from its file to its stored results. It feeds no closing."""

from typing import Any

import pandas as pd

from bilan.forecast.alignment import Span
from bilan.readers.forecast import ForecastFile
from bilan.store.home import Home
from bilan.store.records import new_id
from bilan.store.studies import Study
from flows.graph import Graph
from schemas.forecast import NET_INFLOW
from tasks import forecast as steps
from tasks.step import Node
from tasks.study import record_study

_SIMULATED = "The data are simulated: these figures say nothing of any real market."


def run_forecast(graph: Graph, file: ForecastFile, home: Home) -> Study:
    settings, aligned = file.settings, _read(graph, file)
    given = {"sample": aligned["sample"], "settings": settings.model}
    roots = graph.add("forecast.unit_roots", steps.stationarity, **given)
    fitted = graph.add("forecast.model", steps.estimate, **given)
    ahead = {"model": fitted["model"], "horizon": settings.horizon}
    paths = graph.add("forecast.baseline", steps.baseline, sample=aligned["sample"], **ahead)
    shocks = [
        graph.add(f"forecast.shock.{name}", steps.shocked, name=name, shock=shock, **given, **ahead)
        for name, shock in settings.shocks.items()
    ]
    past = graph.add("forecast.backtest", steps.backtest, training=settings.training, horizon=settings.horizon, **given)
    parts = {
        "history": [aligned["history"]],
        "lags": [roots["lags"], fitted["lags"]],
        "unit_roots": [roots["unit_roots"]],
        **{name: [fitted[name]] for name in ("ranks", "coefficients")},
        "paths": [paths],
        "shocks": [shock["effects"] for shock in shocks],
        **{name: [past[name]] for name in ("backtest", "scores")},
    }
    tables = {name: pd.concat(map(graph.value, nodes), ignore_index=True) for name, nodes in parts.items() if nodes}
    warnings = [text for node in (aligned, roots, fitted, *shocks) for text in graph.value(node["warnings"])]
    return record_study(
        home,
        "forecast",
        new_id(),
        {"settings": file.source, **{f"series.{name}": source for name, source in file.sources.items()}},
        tables,
        graph.outcomes(),
        title=settings.title,
        file=str(file.path),
        settings=settings.model_dump(mode="json"),
        summary=graph.value(past["verdict"]) | graph.value(fitted["choices"]) | _headline(tables, settings.simulated),
        warnings=[_SIMULATED] * settings.simulated + warnings,
    )


def _read(graph: Graph, file: ForecastFile) -> Node:
    settings = file.settings
    readings = {
        name: graph.add(f"ingest.{name}", steps.read, source=file.sources[name], heading=series.column, line=series.row)
        for name, series in settings.series.items()
    }
    span = Span(file.path.name, settings.frequency, settings.start, settings.end, settings.training + settings.horizon)
    return graph.add(
        "validate.series", steps.sample, readings=readings, series=settings.series, weights=settings.weights, span=span
    )


def _headline(tables: dict[str, pd.DataFrame], simulated: bool) -> dict[str, Any]:
    inflow = {name: table[table["series"] == NET_INFLOW] for name, table in tables.items() if "period" in table}
    shocks = inflow["shocks"].groupby("shock", sort=False)["difference"] if "shocks" in inflow else ()
    return {
        "simulated": simulated,
        "sample": inflow["history"]["period"].iloc[[0, -1]].tolist(),
        NET_INFLOW: inflow["paths"].drop(columns="series").to_dict("records"),
        "shocks": {name: differences.tolist() for name, differences in shocks},
    }
