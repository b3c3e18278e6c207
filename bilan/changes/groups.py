"""The groups that a closing's settings and files fall into, and the closings that lie between two others."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from bilan.readers.documents import validated
from bilan.readers.folder import Folder
from bilan.readers.source import Reading
from schemas.problems import InputError, Problem
from schemas.settings import Settings
from schemas.tables import TABLES

Key = tuple[str, ...]


@dataclass(frozen=True)
class Group:
    """`settings` are dotted keys, in which `*` is any name. A kind of file brings the settings named after it."""

    name: str
    english: str
    french: str
    files: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()

    def claims(self) -> list[Key]:
        named = [(section, kind) for kind in self.files for section in ("inputs", "adjust", "columns", "formats")]
        named += [("columns", column.name) for table in TABLES if table.name in self.files for column in table.columns]
        return named + [tuple(key.split(".")) for key in self.settings]


RULES = Group("rules", "Rules", "Réglementation", settings=("rules",))
MARKET = Group(
    "market",
    "Curve and market",
    "Courbe et marchés",
    ("curve", "swaptions", "inflation_swaps", "inflation_caps", "equity_volatilities", "scenarios", "index_history"),
    ("market", "esg", "monthly"),
)
# Maturities count from the closing date, so the date moves with the list of assets.
ASSETS = Group(
    "assets",
    "Assets",
    "Actifs",
    ("assets", "look_through", "balance_sheet"),
    (
        "date",
        "own_funds",
        "funds.*.impairments",
        "unit_linked.mix",
        "unit_linked.look_through",
        "unit_linked.funds",
        "unit_linked.allocation",
        "unit_linked.currencies",
        "unit_linked.bond_duration",
        "unit_linked.bond_rating",
    ),
)
CONTRACTS = Group(
    "contracts",
    "Contracts",
    "Contrats",
    ("model_points", "annuities"),
    (
        "operational",
        "eurocroissance",
        "funds.*.ppb",
        "funds.*.capitalisation_reserve",
        "funds.*.pre",
        "funds.*.last_credited_rate",
        "funds.*.last_extra_rate",
        "funds.*.debit_balance",
    ),
)
ASSUMPTIONS = Group("assumptions", "Assumptions", "Hypothèses")  # whatever no other group claims
MANAGEMENT = Group(
    "management",
    "Management actions",
    "Décisions de gestion",
    ("lapse_history",),
    (
        "treaty",
        "repo",
        "funds.*.target_mix",
        "funds.*.reinvestment_maturity",
        "funds.*.margin_limit",
        "funds.*.reallocation",
        "funds.*.gains_realised",
    ),
)
STRESS = Group("stress", "Stress", "Scénario de stress", ("stress",), ("stress", "stress_scale", "shock"))

GROUPS = (RULES, MARKET, ASSETS, CONTRACTS, ASSUMPTIONS, MANAGEMENT, STRESS)
MODEL = Group("model", "Version of bilan", "Version de bilan")
_KEYS = [(key, group) for group in GROUPS for key in group.claims()]
_ABSENT = object()


def group_of_file(kind: str) -> Group:
    return next((group for group in GROUPS if kind in group.files), ASSUMPTIONS)


def group_of_setting(key: Key) -> Group:
    return next((group for known, group in _KEYS if len(known) <= len(key) and _agree(known, key)), ASSUMPTIONS)


def document_of(folder: Folder) -> dict[str, Any]:
    return folder.settings.valid().model_dump(mode="json")


def fund_names(folder: Folder) -> set[str]:
    settings = folder.settings.valid()
    return {*settings.funds, *settings.eurocroissance}


def between(first: Folder, last: Folder, swapped: Collection[Group], dated: Mapping[str, float]) -> Folder:
    """The first closing with some groups taken from the last. `dated` are the market figures of the last one's date.

    Half-way, a fund's assets need not match its liabilities, nor the curve's date the closing's.
    """
    if ASSETS in swapped and CONTRACTS not in swapped and fund_names(first) != fund_names(last):
        raise InputError(
            [Problem(last.settings.file, "the funds are not the same", "Assets and contracts move together")]
        )
    settings = _mixed(document_of(first), document_of(last), (), swapped)
    for fund in settings["funds"].values():
        fund["accept_imbalance"] = True
    if MARKET in swapped and ASSETS not in swapped:
        settings["market"] |= {"accept_curve_date": True, **dated}
    sources = {
        kind: source
        for folder in (first, last)
        for kind, source in folder.sources.items()
        if (group_of_file(kind) in swapped) == (folder is last)
    }
    reading = Reading(first.settings.file, validated(Settings, settings, first.settings_file))
    return replace(first, settings=reading, sources=sources)


def _agree(known: Key, key: Key) -> bool:
    return all(part in ("*", other) for part, other in zip(known, key, strict=False))


def _mixed(first: Any, last: Any, key: Key, swapped: Collection[Group]) -> Any:
    if key[:-1] == ("funds",) and _ABSENT in (first, last):
        return last if CONTRACTS in swapped else first
    is_split = any(len(known) > len(key) and _agree(known, key) for known, _ in _KEYS)
    if not (is_split and isinstance(first, dict) and isinstance(last, dict)):
        return last if group_of_setting(key) in swapped else first
    parts = {
        name: _mixed(first.get(name, _ABSENT), last.get(name, _ABSENT), (*key, name), swapped) for name in first | last
    }
    return {name: part for name, part in parts.items() if part is not _ABSENT}
