"""The report of a campaign."""

from pathlib import PurePath

from bilan.report.board.document import Column, Document, Section, Table
from bilan.report.board.stored import label, measured
from bilan.report.board.words import Text
from bilan.store.campaigns import load_campaign
from bilan.store.home import Home

_SHOWN = ("solvency_ratio", "vif", "own_funds", "scr")


def campaign_report(home: Home, campaign_id: str) -> Document:
    record = load_campaign(home, campaign_id)
    rows = [
        [case["name"], *(measured(name, case.get("metrics", {}).get(name)) for name in _SHOWN)]
        for case in record["cases"]
    ]
    title = Text("Comparison", "Comparaison")
    table = Table(title, [Column(Text("Case", "Cas")), *(Column(label(name), "number") for name in _SHOWN)], rows)
    return Document(Text("Campaign", "Campagne"), PurePath(record["file"]).stem, [], [Section("cases", title, [table])])
