"""The first page: the ratio, own funds, the SCR and any warning."""

from bilan.report.board.cautions import cautions
from bilan.report.board.charts import Axis, Bars
from bilan.report.board.document import Column, KeyFigures, Note, Row, Section, Table, Tone
from bilan.report.board.stored import StoredRun, label
from bilan.report.board.words import Text, Value, Words, joined
from schemas.metrics.metric import WITHOUT

_NOISE = 2.4  # standard errors in half of a 95% interval, on eight batches
_RESTATED = ("own_funds", "scr", "solvency_ratio", "mcr_ratio")


def section(run: StoredRun) -> Section:
    figures = [
        run.key_figure("solvency_ratio", tone=cover_tone(run.metrics.get("solvency_ratio"))),
        run.key_figure("own_funds"),
        run.key_figure("scr", label="SCR"),
        run.key_figure(
            "mcr_ratio", label=Text("MCR ratio", "Couverture du MCR"), tone=cover_tone(run.metrics.get("mcr_ratio"))
        ),
    ]
    blocks = [KeyFigures(figures), _verdict(run), cautions(run.run.warnings), _cover(run), _restatements(run)]
    return Section("summary", Text("Summary", "Synthèse"), blocks)


def cover_tone(ratio: float | None) -> Tone:
    return "bad" if ratio is not None and ratio < 1 else "plain"


def _verdict(run: StoredRun) -> Note:
    margin = run.metrics["own_funds"] - run.metrics["scr"]
    covered = Text(
        "Eligible own funds exceed the solvency capital requirement (SCR) by {gap}.",
        "Les fonds propres éligibles dépassent de {gap} le capital de solvabilité requis (SCR).",
    )
    short = Text(
        "Eligible own funds fall short of the solvency capital requirement (SCR) by {gap}.",
        "Il manque {gap} de fonds propres éligibles pour couvrir le capital de solvabilité requis (SCR).",
    )
    parts: list[Words] = [(covered if margin >= 0 else short).fill(gap=Value(abs(margin)))]
    if abs(run.metrics.get("solvency_ratio", 0.0) - 1) < _NOISE * run.run.standard_errors.get("solvency_ratio", 0.0):
        parts.append(
            Text("That gap is within the noise of the simulation.", "Cet écart est de l'ordre du bruit de simulation.")
        )
    if (missing := run.metrics["mcr"] - run.metrics["own_funds.mcr"]) > 0:
        breach = Text(
            "They fall short of the minimum capital requirement (MCR) by {gap}.",
            "Il manque {gap} pour couvrir le minimum de capital requis (MCR).",
        )
        parts.append(breach.fill(gap=Value(missing)))
    if run.setting("stress") != "none" or run.setting("shock"):
        parts.append(Text("All figures are after the stress.", "Tous les chiffres s'entendent après le stress."))
    precision = Text(
        "The sign ± gives one standard error of the simulation, which leaves out any error of the model or its assumptions.",
        "Le signe ± indique une erreur type de simulation, qui ne mesure pas l'incertitude du modèle ni des hypothèses.",
    )
    return Note(joined(*parts, precision))


def _cover(run: StoredRun) -> Bars:
    return Bars(
        Text("Own funds against the capital requirements", "Couverture des exigences de capital"),
        Text(
            "A requirement is covered when the own funds eligible for it reach further right. The MCR is the minimum "
            "under which authorisation may be withdrawn.",
            "Une exigence est couverte quand la barre des fonds propres éligibles va plus loin à droite. Le MCR est le "
            "minimum en deçà duquel l'agrément peut être retiré.",
        ),
        Axis(""),
        ["SCR", "MCR"],
        [
            (label("own_funds"), [run.metrics["own_funds"], run.metrics["own_funds.mcr"]]),
            (Text("Requirement", "Exigence"), [run.metrics["scr"], run.metrics["mcr"]]),
        ],
    )


def _restatements(run: StoredRun) -> Table | None:
    rows = [
        Row([Text(english.capitalize(), french.capitalize()), *(run.value(f"{name}.{key}") for name in _RESTATED)])
        for key, (english, french) in WITHOUT.items()
        if f"scr.{key}" in run.metrics
    ]
    if not rows:
        return None
    return Table(
        Text("Effect of each measure used", "Effet de chaque mesure utilisée"),
        [Column(""), *(Column("SCR" if name == "scr" else label(name), "number") for name in _RESTATED)],
        [Row([Text("As closed", "Résultat de l'arrêté"), *map(run.value, _RESTATED)], strong=True), *rows],
    )
