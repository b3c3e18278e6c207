"""The report of whatever an id names in a home."""

from bilan.report.board.campaign import campaign_report
from bilan.report.board.closing import closing_report
from bilan.report.board.document import Document
from bilan.store.campaigns import campaign_ids
from bilan.store.home import Home
from bilan.store.runs import find_run, run_ids
from bilan.store.studies import load_study, study_ids
from schemas.problems import InputError, Problem
from schemas.studies import STUDIES


def find_report(home: Home, name: str) -> tuple[str, Document]:
    """What `name` stands for, in words, and its report. It is an id, a unique prefix of one, or `latest` for a run."""
    ids = {"run": run_ids(home), "campaign": campaign_ids(home)} | {kind: study_ids(home, kind) for kind in STUDIES}
    found = [(kind, each) for kind, known in ids.items() for each in known if name and each.startswith(name)]
    if len(found) > 1:
        raise InputError([Problem(str(home.path), f"{len(found)} ids start with `{name}`", "Give more of the id")])
    kind, identifier = found[0] if found else ("run", find_run(home, name).run_id)
    if kind == "run":
        document = closing_report(home, find_run(home, identifier))
    elif kind == "campaign":
        document = campaign_report(home, identifier)
    else:
        from bilan.report.studies import study_report

        document = study_report(home, load_study(home, kind, identifier))
    return f"{kind} {identifier}", document
