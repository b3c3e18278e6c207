"""What `bilan project` is given: a closing folder, which is one case, or a campaign file."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from bilan.campaigns.cases import Variant
from bilan.readers.campaign import Plan, read_campaign
from bilan.readers.documents import parse_toml
from bilan.readers.source import Source
from schemas.campaign import Campaign, Case
from schemas.problems import InputError, Problem

SOLE_CASE = "base"


def read_outlook(path: Path, changes: Mapping[str, Any]) -> Plan:
    """`changes` go over a campaign's common settings, and under those of each case."""
    if not path.is_file() or "entity" in parse_toml(Source.read(path)):
        return Plan(Campaign(cases=(Case(name=SOLE_CASE),)), path, dict(changes), [Variant(SOLE_CASE, {})], SOLE_CASE)
    plan = read_campaign(path)
    if plan.campaign.reverse_stress or plan.campaign.cheapest_treaty:
        raise InputError(
            [Problem(str(path), "a search cannot be projected", "List its cases, or use `bilan campaign`")]
        )
    return replace(plan, common=plan.common | dict(changes))
