"""A forecast file, and the files of its series."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bilan.readers.documents import parse_toml, validated, with_changes
from bilan.readers.source import Source
from schemas.forecast import Forecast

FORECAST_FILE = "forecast.toml"


@dataclass(frozen=True)
class ForecastFile:
    """`sources` are by series."""

    path: Path
    source: Source
    settings: Forecast
    sources: dict[str, Source]

    @classmethod
    def open(cls, path: Path, changes: Mapping[str, Any] | None = None) -> "ForecastFile":
        """A folder stands for its `forecast.toml`. `changes` set dotted keys over those of the file."""
        path, changes = path / FORECAST_FILE if path.is_dir() else path, changes or {}
        source = Source.read(path, path.name if path.is_file() else None)
        settings = validated(Forecast, with_changes(parse_toml(source), changes), source, list(changes))
        files = {
            series.file: Source.read(path.parent / series.file, series.file) for series in settings.series.values()
        }
        return cls(path.resolve(), source, settings, {name: files[each.file] for name, each in settings.series.items()})
