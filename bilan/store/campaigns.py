"""Stored campaigns: one file each, which names the run of every case."""

import json
from dataclasses import dataclass
from typing import Any

from bilan.campaigns.cases import CaseResult
from bilan.store.files import write_atomically
from bilan.store.home import FORMAT_VERSION, Home, check_format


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
    record = {
        "format_version": FORMAT_VERSION,
        "created_at": result.created_at,
        "file": result.file,
        "shown": list(result.shown),
        **result.document(),
    }
    write_atomically(home.campaigns / f"{result.campaign_id}.json", json.dumps(record, default=str).encode())


def campaign_ids(home: Home) -> list[str]:
    return sorted(path.stem for path in home.campaigns.glob("*.json"))


def load_campaign(home: Home, campaign_id: str) -> dict[str, Any]:
    path = home.campaigns / f"{campaign_id}.json"
    record = json.loads(path.read_bytes())
    check_format(record["format_version"], path)
    return record
