"""What the figures were made from, and the list of them all."""

import datetime

from bilan.report.board.document import Column, Note, Section, Table
from bilan.report.board.sections.quality import input_name
from bilan.report.board.stored import StoredRun
from bilan.report.board.words import Text

_ABSENT = {"(no balance-sheet file)": Text("(no file)", "(aucun fichier)")}


def section(run: StoredRun) -> Section:
    when = datetime.datetime.fromisoformat(run.run.created_at)
    made = Text(
        "Run {run} was made on {day} at {time} UTC. It keeps a copy of each file below, under its hash: "
        "a file with the same hash is the same to the byte.",
        "Le calcul {run} a été effectué le {day} à {time} UTC. Il conserve une copie de chaque fichier ci-dessous, "
        "sous son empreinte : deux fichiers de même empreinte sont identiques à l'octet près.",
    ).fill(run=run.run.run_id, day=when.date(), time=f"{when:%H:%M}")
    files = Table(
        Text("Input files", "Fichiers d'entrée"),
        [Column(Text("Data", "Données")), Column(Text("File", "Fichier")), Column("SHA-256", "code")],
        [
            [input_name(kind), _ABSENT.get(source["file"], source["file"]), source["sha256"]]
            for kind, source in run.run.inputs.items()
        ],
    )
    code = Table(
        Text("Code", "Code"),
        [Column(Text("Component", "Composant")), Column(Text("Version or hash", "Version ou empreinte"), "code")],
        list(run.run.versions.items()),
    )
    return Section("provenance", Text("Audit trail", "Piste d'audit"), [Note(made), files, code])


def every_metric(run: StoredRun) -> Section:
    title = Text("Every metric", "Tous les indicateurs")
    return Section("metrics", title, [run.metric_table(title, list(run.metrics), workbook_only=True)])
