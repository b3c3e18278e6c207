"""Inflation and profitability: what the book earns, what savers keep of their rate, and how prices were modelled."""

from collections.abc import Iterator

import pandas as pd

from bilan.report.board.accounts import YEAR, Accounts
from bilan.report.board.charts import Axis, Fan, Level, Scatter, Series
from bilan.report.board.document import Column, Note, Section, Table
from bilan.report.board.stored import StoredRun, treaty_left_out
from bilan.report.board.words import Text, Value, Words, as_stated, joined

_FLAT = 1e-9
_PROFITABILITY = ("pvfp", "risk_margin", "*vif", "pvfp.to_reserves", "vif.to_reserves", "vif.to_scr")
_LIFETIME = ("benefits", "profit_sharing", "expenses", "credited_rate", "real_credited_rate")
_MODEL = (
    "real_mean_reversion",
    "real_volatility",
    "index_volatility",
    "nominal_real",
    "inflation_volatility",
    "cap_error",
)
_SHOCKED = {
    "curve": Text("Interest rates", "Taux d'intérêt"),
    "inflation": Text("Inflation swap rates", "Taux des swaps d'inflation"),
}


def section(run: StoredRun) -> Section | None:
    if "vif.to_scr" not in run.metrics:
        return None
    note = Text(
        "The value in force is future profits less the risk margin. Its ratio to the SCR is not the solvency ratio, "
        "which counts all own funds.",
        "La valeur du portefeuille est celle des profits futurs, moins la marge de risque. Son rapport au SCR n'est pas "
        "le ratio de solvabilité, qui retient tous les fonds propres.",
    )
    caps = run.table("inflation_cap_fit")
    blocks = [
        run.key_figures("vif", "vif.to_scr", "lifetime.credited_rate", "lifetime.real_credited_rate"),
        _source(run),
        _shock(run),
        *_paths(run),
        run.metric_table(
            Text("Profitability", "Rentabilité"), _PROFITABILITY, joined(note, treaty_left_out(run.metrics))
        ),
        run.metric_table(
            Text("Over the whole projection", "Sur toute la projection"), [f"lifetime.{name}" for name in _LIFETIME]
        ),
        run.metric_table(Text("Inflation model", "Modèle d'inflation"), [f"esg.{name}" for name in _MODEL]),
        None if caps is None else _cap_fit(caps),
    ]
    return Section("inflation", Text("Inflation and profitability", "Inflation et rentabilité"), blocks)


def _source(run: StoredRun) -> Note:
    if run.setting("inputs.scenarios"):
        text = Text(
            "Prices follow the index in the scenario file, if it has one.",
            "Les prix suivent l'indice du fichier de scénarios, s'il en contient un.",
        )
    elif run.setting("esg.jarrow_yildirim.enabled"):
        text = Text(
            "Prices and real rates are random, under the Jarrow-Yildirim model. The scenarios are risk-neutral: they "
            "give market prices, and are no forecast.",
            "Les prix et les taux réels sont aléatoires, selon le modèle de Jarrow-Yildirim. Les scénarios sont "
            "risque-neutres : ils restituent des prix de marché et ne sont pas une prévision.",
        )
    else:
        text = Text("Inflation is the same in every scenario.", "L'inflation est la même dans tous les scénarios.")
    return Note(text)


def _shock(run: StoredRun) -> Table:
    rows: list[list[Words | Value]] = []
    for key, name in _SHOCKED.items():
        move = run.setting(f"shock.{key}") or {}
        if change := move.get("relative_change"):
            rows.append([name, Text("Relative", "Relatif"), Value(change, "ratio", signed=True)])
        elif any(shifts := move.get("shifts", ())):
            for maturity, shift in zip(move["maturities"], shifts, strict=True):
                term = Text("at {years}", "à {years}").fill(years=as_stated(maturity, "years"))
                label = joined(name, term) if len(shifts) > 1 else name
                rows.append([label, Text("Additive", "Additif"), Value(shift, "rate", signed=True)])
    columns = [Column(""), Column(Text("Kind", "Nature")), Column(Text("Move", "Variation"), "number")]
    return Table(Text("Shock to rates and inflation", "Choc sur les taux et l'inflation"), columns, rows)


def _paths(run: StoredRun) -> Iterator[Fan]:
    """Inflation, unless it is one constant, and the real rate of the largest euro fund while that has reserves."""
    if (accounts := Accounts.of(run)) is None or not accounts.euro_funds:
        return
    fund = accounts.euro_funds[0]
    inflation, real = (accounts.rates(fund, line) for line in ("inflation", "real_credited_rate"))
    if real.empty:
        return
    if inflation["q95"].max() - inflation["q05"].min() > _FLAT:
        reading = Text(
            "Each year's growth of prices. The line is the median.",
            "Hausse des prix de chaque année. La courbe est la médiane.",
        )
        title = Text("Inflation", "Inflation")
        yield Fan.of_quantiles(title, reading, YEAR, Axis("", "rate"), inflation, centre="q50", half=True)
    yield Fan.of_quantiles(
        accounts.title(Text("Real credited rate", "Taux servi réel"), fund),
        Text(
            "The credited rate less inflation. Below 0, savers lose purchasing power.",
            "Taux servi moins l'inflation. Sous 0, l'épargnant perd du pouvoir d'achat.",
        ),
        YEAR,
        Axis("", "rate"),
        real,
        centre="q50",
        levels=[Level(0)],
        half=True,
    )


def _cap_fit(fit: pd.DataFrame) -> Scatter:
    names = [f"{row.option} {row.maturity} × {row.strike:g}" for row in fit.itertuples()]
    ends = [fit["market"].min(), fit["market"].max()]
    return Scatter(
        Text("Fit to inflation options", "Calibrage sur les options d'inflation"),
        Text(
            "Each point is a cap or a floor. The nearer the dashed line, the better the model gives back its price.",
            "Chaque point est un cap ou un floor. Plus il est proche du pointillé, mieux le modèle restitue son prix.",
        ),
        Axis(Text("Market price", "Prix de marché"), "rate"),
        Axis(Text("Model", "Modèle"), "rate"),
        [
            Series("Options", fit["market"], fit["model"], "points", names),
            Series(Text("Perfect fit", "Ajustement parfait"), ends, ends, "dashed"),
        ],
    )
