"""How a metric is declared."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal


@dataclass(frozen=True)
class Metric:
    name: str
    english: str
    french: str
    reference: str = ""
    unit: Literal["amount", "ratio", "rate", "years", "number"] = "amount"


# A suffix, and what it adds to the English and French labels.
Suffixes = dict[str, tuple[str, str]]

BY_BASIS: Suffixes = {"net": ("net", "net"), "gross": ("gross", "brut")}
BY_SUPPORT: Suffixes = {"euro": ("euro", "euros"), "unit_linked": ("unit-linked", "unités de compte")}
BY_LIFE_BASIS: Suffixes = {**BY_BASIS, "unit_linked": ("unit-linked alone", "unités de compte seules")}
BY_TIER: Suffixes = {
    "unrestricted": ("Tier 1 unrestricted", "niveau 1 non restreint"),
    "restricted": ("Tier 1 restricted", "niveau 1 restreint"),
    "tier_2": ("Tier 2", "niveau 2"),
    "tier_3": ("Tier 3", "niveau 3"),
}
BY_DEBT_TIER: Suffixes = {f"tier_{tier}": (f"Tier {tier}", f"niveau {tier}") for tier in (1, 2, 3)}
WITHOUT: Suffixes = {
    "without_va": ("without volatility adjustment", "sans correction pour volatilité"),
    "without_surplus_funds": ("without surplus funds", "sans fonds excédentaires"),
    "without_treaty": ("without the treaty", "sans le traité"),
}


@dataclass(frozen=True)
class Family:
    """Metrics that share their suffixes. With `alone`, each also exists without one."""

    title: str
    metrics: tuple[Metric, ...]
    suffixes: Suffixes | None = None
    alone: bool = True

    def __iter__(self) -> Iterator[Metric]:
        for metric in self.metrics:
            if self.alone:
                yield metric
            for suffix, (english, french) in (self.suffixes or {}).items():
                labels = {"english": f"{metric.english}, {english}", "french": f"{metric.french}, {french}"}
                yield replace(metric, name=f"{metric.name}.{suffix}", **labels)  # type: ignore[arg-type]
