"""Leakage, and how the figures settle as scenarios are added."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from bilan.report.board.charts import Axis, Band, Fan, Series
from bilan.report.board.document import Column, Note, Row, Section, Table
from bilan.report.board.stored import STANDARD_ERROR, StoredRun, label
from bilan.report.board.words import Text, Value

_MAIN = ("be", "pvfp", "risk_margin", "own_funds", "scr", "solvency_ratio")
_IDENTITY = ("*assets.projected", " be", " ?surplus_funds", " pvfp", " pv_tax", "leakage", "be.at_horizon")


def section(run: StoredRun) -> Section:
    introduction = Text(
        "The projection must pay out exactly the assets put in, to policyholders, the shareholder and the tax office. "
        "What the simulation misses is the leakage, which is added to the best estimate.",
        "La projection doit restituer exactement l'actif initial aux assurés, à l'actionnaire et à l'État. L'écart laissé "
        "par la simulation est la fuite de modèle, ajoutée à la meilleure estimation.",
    )
    blocks = [Note(introduction), run.metric_table(Text("Where the assets go", "Répartition de l'actif"), _IDENTITY)]
    figures = run.table("figures")
    noisy = [name for name in ("leakage", "solvency_ratio") if run.error(name)]
    settling = []
    if figures is not None and noisy:
        replicates = figures.set_index("name")["replicates"]
        settling = [
            *(_convergence(run, name, replicates[name]) for name in noisy),
            _intervals(run, replicates[noisy[0]]),
        ]
    return Section("precision", Text("Leakage and convergence", "Fuite et convergence"), [*blocks, *settling])


def running_estimates(value: float, left_out: np.ndarray) -> np.ndarray:
    """The figure on the first 1, 2, ... batches, from its values with each left out.

    These are the jackknife's pseudo-values: exact for a mean over equal batches, and to first order for anything else.
    """
    by_batch = value + (len(left_out) - 1) * (left_out.mean() - left_out)
    return np.cumsum(by_batch) / np.arange(1, len(left_out) + 1)


def _reach(batches: int) -> float:
    """Half of a 95% interval, in standard errors."""
    return float(stdtrit(batches - 1, 0.975))


def _convergence(run: StoredRun, name: str, left_out: np.ndarray) -> Fan:
    share = np.arange(1, len(left_out) + 1) / len(left_out)
    estimates, count = running_estimates(run.metrics[name], left_out), share * run.scenario_count
    reach = _reach(len(left_out)) * run.run.standard_errors[name] / np.sqrt(share)
    readings = {
        "leakage": Text(
            "The leakage as batches of scenarios are added. The band should hold zero.",
            "La fuite à mesure que s'ajoutent les lots de scénarios. La bande doit contenir zéro.",
        ),
        "solvency_ratio": Text(
            "The ratio as batches are added, to first order. The narrower the band, the less it owes to chance.",
            "Le ratio à mesure que s'ajoutent les lots, au premier ordre. Plus la bande est étroite, moins il doit au hasard.",
        ),
    }
    return Fan(
        label(name),
        readings[name],
        Axis(Text("Scenarios", "Scénarios"), "count"),
        Axis("", run.value(name).unit, zero=name == "leakage"),
        [Series(Text("Estimate", "Estimation"), count, estimates, "marked")],
        bands=[Band(Text("95% interval", "Intervalle à 95 %"), count, estimates - reach, estimates + reach)],
        half=True,
    )


def _intervals(run: StoredRun, left_out: pd.Series) -> Table:
    def row(name: str) -> Row:
        value, reach = run.value(name), _reach(len(left_out)) * run.run.standard_errors[name]
        bounds = (Value(run.metrics[name] + side * reach, value.unit) for side in (-1, 1))
        return Row([label(name), value, run.error(name), *bounds])

    titles = (Text("Value", "Valeur"), STANDARD_ERROR, Text("95%: from", "À 95 % : de"), Text("to", "à"))
    return Table(
        Text("Precision of the main figures", "Précision des principaux résultats"),
        [Column(""), *(Column(title, "number") for title in titles)],
        [row(name) for name in _MAIN if name in run.metrics],
        Text(
            "Errors come from {batches} independent batches of scenarios, each left out in turn.",
            "Les erreurs sont estimées sur {batches} lots indépendants de scénarios, écartés tour à tour.",
        ).fill(batches=str(len(left_out))),
    )
