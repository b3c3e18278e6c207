"""Stored campaigns: one file each, which names the run of every case."""

from dataclasses import dataclass
from typing import Any

from bilan.campaigns.cases import CaseResult
from bilan.store.home import Home
from bilan.store.records import read_record, write_record


@dataclass(frozen=True)
class CampaignResult:
    """`shown` are the metrics that the campaign's file asks to print, and `search` the finding of any search."""

    campaign_id: str
    created_at: str
    file: str
    base: str
    shown: tuple[str, ...]
    cases: list[CaseResult]
    search: dict[str, Any] | None = None

    def document(self) -> dict[str, Any]:
        """What `--json` prints."""
        found = {"search": self.search} if self.search else {}
        return {
            "campaign_id": self.campaign_id,
            "base": self.base,
            "cases": [case.document() for case in self.cases],
            **found,
        }


def save_campaign(home: Home, result: CampaignResult) -> None:
    head = {"created_at": result.created_at, "file": result.file, "shown": list(result.shown)}
    write_record(home.campaigns / f"{result.campaign_id}.json", head | result.document())


def campaign_ids(home: Home) -> list[str]:
    return sorted(path.stem for path in home.campaigns.glob("*.json"))


def load_campaign(home: Home, campaign_id: str) -> dict[str, Any]:
    return read_record(home.campaigns / f"{campaign_id}.json", dict)
