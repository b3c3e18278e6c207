"""Fills in the settings of unit-linked funds from their TPT files, so that a run stores the mix that it used."""

import contextlib
import datetime
import functools
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from bilan.readers.documents import with_changes
from bilan.readers.look_through import unit_fund
from bilan.readers.rules import rules_for
from bilan.readers.source import Source
from bilan.readers.tpt import read_tpt
from schemas.base import parse_date
from schemas.funds import UnitFund
from schemas.problems import InputError, Problem


def with_unit_funds(document: Mapping[str, Any], file: str, tpt: Source | None) -> tuple[dict[str, Any], list[Problem]]:
    """`file` is that of the settings. Settings that are not valid are left for their own validation to report."""
    changes, problems = dict[str, Any](), list[Problem]()
    for key, section, shares, date in _requests(document):
        place = Problem(
            file, "the settings name no TPT file", "Give it in inputs.look_through", None, f"{key}.look_through"
        )
        try:
            if tpt is None:
                raise InputError([place])
            found, notes = _settings(tpt, tuple(shares.items()), date, place)
        except InputError as error:
            found, notes = (
                {"mix": {"cash": 1.0}},
                list(error.problems),
            )  # so that the mix is not reported as missing too
        else:
            if stated := [name for name in found if section.get(name, found[name]) != found[name]]:
                message = f"it replaces the fund's stated {' and '.join(stated)}"
                notes = [*notes, replace(place, message=message, remedy="Remove what is stated", severity="warning")]
        changes |= {f"{key}.{name}": value for name, value in found.items()}
        problems += notes
    return with_changes(document, changes), problems


def _requests(
    document: Mapping[str, Any],
) -> Iterator[tuple[str, Mapping[str, Any], Mapping[str, float], datetime.date]]:
    main = document.get("unit_linked")
    others = main.get("funds") if isinstance(main, dict) else None
    named = {f'unit_linked.funds."{name}"': fund for name, fund in others.items()} if isinstance(others, dict) else {}
    for key, section in ({"unit_linked": main} | named).items():
        if isinstance(section, dict) and section.get("look_through"):
            with contextlib.suppress(ValidationError, ValueError):
                held = UnitFund(look_through=section["look_through"]).look_through or {}
                yield (
                    key,
                    section,
                    {held: 1.0} if isinstance(held, str) else held,
                    parse_date(str(document.get("date"))),
                )


@functools.lru_cache(maxsize=16)
def _settings(
    tpt: Source, shares: tuple[tuple[str, float], ...], date: datetime.date, place: Problem
) -> tuple[dict[str, Any], list[Problem]]:
    """Kept, since every case of a campaign opens the folder again."""
    return unit_fund(dict(shares), read_tpt(tpt).valid(), date, rules_for(date).market, place)
