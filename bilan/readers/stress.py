"""Stress files, built in or the user's."""

from pathlib import Path

from bilan.readers.documents import parse_toml, validated
from bilan.readers.source import DATA, Reading, Source
from schemas.stress import Stress


def built_in_stresses() -> dict[str, Path]:
    return {path.stem: path for path in (DATA / "stresses").glob("*.toml")}


def read_stress(source: Source) -> Reading[Stress]:
    if source.failure:
        names = ", ".join(f"`{name}`" for name in ("none", *built_in_stresses()))
        raise source.refuse(source.failure, f"Set `stress` to {names} or a file, by its path from the closing folder")
    return Reading(source.name, validated(Stress, parse_toml(source), source))
