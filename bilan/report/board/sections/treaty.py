"""The mass-lapse treaty: what it saves, what it costs, and how well it follows the loss."""

import pandas as pd

from bilan.report.board.charts import Axis, Lines, Series
from bilan.report.board.document import Note, Section
from bilan.report.board.stored import StoredRun
from bilan.report.board.words import Text, as_stated

_FIGURES = (
    "treaty.capacity",
    "treaty.premium_rate",
    " treaty.pure_premium_rate",
    "treaty.premium",
    "treaty.cost",
    "treaty.ceded_be",
    "treaty.indemnity",
    "treaty.risk_mitigation",
    "treaty.default_charge",
    "*treaty.scr_saved",
)


def section(run: StoredRun) -> Section | None:
    if "treaty.capacity" not in run.metrics:
        return None
    terms = Text(
        "For {years}, {reinsurer} covers the layer from {attachment} to {detachment} of {rate}.",
        "Pendant {years}, {reinsurer} couvre la tranche de {attachment} à {detachment} {rate}.",
    ).fill(
        reinsurer=str(run.setting("treaty.reinsurer")),
        attachment=as_stated(run.setting("treaty.attachment"), "ratio"),
        detachment=as_stated(run.setting("treaty.detachment"), "ratio"),
        years=as_stated(run.setting("treaty.years"), "years"),
        rate=Text("lapses above their normal rate", "de rachats au-delà du taux normal")
        if run.setting("treaty.trigger") == "excess"
        else Text("the year's lapse rate", "du taux de rachat annuel"),
    )
    basis = run.table("treaty_basis")
    blocks = [
        Note(terms),
        run.key_figures("treaty.capacity", "treaty.premium", "treaty.scr_saved", "treaty.capital_efficiency"),
        None if basis is None else _indemnity(basis),
        run.metric_table(Text("Cost and effect", "Coût et effet"), _FIGURES),
    ]
    return Section("treaty", Text("Mass-lapse treaty", "Traité de rachat massif"), blocks)


def _indemnity(basis: pd.DataFrame) -> Lines:
    rate = basis["lapse_rate"]
    return Lines(
        Text("Indemnity against loss", "Indemnité et perte"),
        Text(
            "For each size of mass lapse, what the insurer loses and what the treaty pays. The dashed line is the part of the "
            "loss that falls in the layer: its gap to the indemnity is the basis risk.",
            "Pour chaque taux de rachat massif, la perte de l'assureur et l'indemnité du traité. Le pointillé est la part de "
            "la perte située dans la tranche : son écart à l'indemnité est le risque de base.",
        ),
        Axis(Text("Mass lapse", "Taux de rachat massif"), "ratio"),
        Axis(""),
        [
            Series(Text("Loss", "Perte"), rate, basis["loss"]),
            Series(Text("Indemnity", "Indemnité"), rate, basis["indemnity"]),
            Series(Text("Loss in the layer", "Perte dans la tranche"), rate, basis["in_layer"], "dashed"),
        ],
    )
