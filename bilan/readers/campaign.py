"""A campaign file, read into the cases to run."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bilan.campaigns.cases import Variant, combinations
from bilan.campaigns.searches import TREATY_SEARCH_SETTINGS, scaled, treaty_candidates
from bilan.readers.documents import key_lines, parse_toml, validated
from bilan.readers.source import Source
from schemas import limits
from schemas.base import settings_fields
from schemas.campaign import Campaign
from schemas.problems import InputError, Problem, suggest
from schemas.settings import Settings


@dataclass(frozen=True)
class Plan:
    """`common` settings go under each variant's own. A reverse stress test has only its two ends as `variants`."""

    campaign: Campaign
    closing: Path
    common: dict[str, Any]
    variants: list[Variant]
    base: str


def read_campaign(path: Path) -> Plan:
    source = Source.read(path)
    campaign, lines = validated(Campaign, parse_toml(source), source), key_lines(source)
    axes, common = dict(_dotted(campaign.axes)), dict(_dotted(campaign.set))
    problems = [
        Problem(
            source.name,
            "an axis needs a list of values",
            "Write it like [0.1, 0.2]",
            lines.get(f"axes.{key}"),
            f"axes.{key}",
        )
        for key, values in axes.items()
        if not isinstance(values, list) or not values
    ]
    if problems:
        raise InputError(problems)
    if (count := math.prod(map(len, axes.values())) + len(campaign.cases)) > limits.CAMPAIGN_CASES:
        message = f"the campaign has {count:,} cases, above the limit of {limits.CAMPAIGN_CASES:,}"
        raise source.refuse(message, "Give the axes fewer values, or split it", lines.get("axes"), "axes")
    variants = [*combinations(axes), *(Variant(case.name, dict(_dotted(case.set))) for case in campaign.cases)]
    if campaign.cheapest_treaty:
        variants, common = treaty_candidates(variants), TREATY_SEARCH_SETTINGS | common
    if search := campaign.reverse_stress:
        variants = [scaled(search, 0.0), scaled(search, search.largest_scale)]
    names = Counter(variant.name for variant in variants)
    problems = [
        Problem(source.name, f"{count} cases are named `{name}`", "Give each its own name or values")
        for name, count in names.items()
        if count > 1
    ]
    if campaign.base is not None and campaign.base not in names:
        problems.append(
            Problem(
                source.name,
                f"there is no case `{campaign.base}`",
                suggest(campaign.base, names),
                lines.get("base"),
                "base",
            )
        )
    if problems:
        raise InputError(problems)
    return Plan(campaign, path.parent / campaign.closing, common, variants, campaign.base or variants[0].name)


def _dotted(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads an unquoted `treaty.years` as a nested table, which must change that one key and not the whole section."""
    for key, value in table.items():
        if isinstance(value, dict) and value and _is_section(prefix + key):
            yield from _dotted(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _is_section(key: str) -> bool:
    parts = key.split(".")
    fields = [name.split(".") for name in ("columns.NAME.NAME", *dict(settings_fields(Settings)))]
    return any(
        len(field) > len(parts) and all(own in (part, "NAME") for own, part in zip(field, parts, strict=False))
        for field in fields
    )
