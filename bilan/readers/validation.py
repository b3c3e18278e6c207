"""Everything that is checked before a closing computes anything."""

import sys
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from bilan.curves.curve import Curve
from bilan.readers.curve_checks import checked_curve
from bilan.readers.economy import economy_problems
from bilan.readers.eurocroissance import eurocroissance_problems
from bilan.readers.expectations import failing_rows, library
from bilan.readers.folder import Folder, read_input
from bilan.readers.refinements import refine, refined
from bilan.readers.rules import rules_for
from bilan.readers.source import Reading, Readings
from bilan.readers.subjects import subjects
from bilan.readers.treaty import treaty_problems
from schemas.problems import InputError, Problem, errors, for_rows
from schemas.quality import SUITES
from schemas.quality.check import Check, filled
from schemas.rules import Rules
from schemas.settings import Settings

_SHORT_TURN = 0.0005  # seconds

# Checks that are more than a bound on a measure. Each is given the settings, their file, the readings and the curve.
_FURTHER: tuple[Callable[[Settings, str, Readings, Curve | None], Iterable[Problem]], ...] = (
    economy_problems,
    eurocroissance_problems,
    treaty_problems,
)


@dataclass(frozen=True)
class Validation:
    """Every problem found, and one row of `record` for each check run."""

    problems: tuple[Problem, ...]
    record: pd.DataFrame

    @property
    def warnings(self) -> list[str]:
        return [str(problem) for problem in self.problems if problem.severity == "warning"]

    def raise_errors(self) -> None:
        if errors(self.problems):
            raise InputError(self.problems)


def read_folder(folder: Folder) -> dict[str, Reading[Any]]:
    """Every input, as a closing's graph reads it."""
    readings = {kind: read_input(kind, source) for kind, source in folder.sources.items()}
    return refined(readings, folder.settings.content, lambda _, step, arguments: refine(step, arguments))


def validate_folder(folder: Folder) -> Validation:
    settings = folder.settings.content
    rules = rules_for(settings.date, settings.rules) if settings else None
    return validate(folder.settings, folder.lines, rules, _read_while_loading(folder))


def _read_while_loading(folder: Folder) -> Readings:
    """A large file is mostly parsed outside the interpreter, which meanwhile loads the checks' library."""
    interval = sys.getswitchinterval()
    sys.setswitchinterval(_SHORT_TURN)  # the reader waits this long for the interpreter after each of its steps
    try:
        with ThreadPoolExecutor(1) as reader:
            readings = reader.submit(read_folder, folder)
            library()
            return readings.result()
    finally:
        sys.setswitchinterval(interval)


def validate(
    settings: Reading[Settings], lines: Mapping[str, int], rules: Rules | None, readings: Readings
) -> Validation:
    """`lines` gives the line of each setting in its file."""
    problems, record = [], []
    for subject, frame in subjects(settings.content, rules, readings).items():
        file = readings[subject].file if subject in readings else settings.file
        measures = {check: _as_numbers(check.measure(frame)) for check in SUITES[subject]}
        for check, rows in failing_rows(measures).items():
            if rows:
                problems += _problems(
                    check, frame.assign(value=measures[check].astype(float)), rows, file, subject in readings
                )
            record.append((subject, check.name, check.severity, int(measures[check].count()), len(rows)))
    if settings.content and rules:
        found, curve = checked_curve(settings.content, settings.file, rules, readings)
        problems += found
        problems += [
            problem for check in _FURTHER for problem in check(settings.content, settings.file, readings, curve)
        ]
    problems = [
        replace(problem, row=lines.get(problem.column or "")) if problem.file == settings.file else problem
        for problem in problems
    ]
    problems = [
        *settings.problems,
        *(problem for reading in readings.values() for problem in reading.problems),
        *problems,
    ]
    columns = ["subject", "expectation", "severity", "checked", "failed"]
    return Validation(_tidy(problems), pd.DataFrame(record, columns=columns))


def _as_numbers(measure: pd.Series) -> pd.Series:
    """Most measures are flags, which are kept to a byte a row."""
    return measure.astype("int8" if measure.dtype == bool else float)


def _problems(check: Check, frame: pd.DataFrame, rows: list[int], file: str, has_rows: bool) -> list[Problem]:
    def problem(row: int) -> Problem:
        values: dict[str, Any] = frame.loc[row].to_dict()
        message, remedy, column = (filled(text, values) for text in (check.message, check.remedy, check.column))
        return Problem(file, message, remedy, int(row) if has_rows else None, column, check.severity)

    return for_rows(rows, problem) if has_rows else [problem(row) for row in rows]


def _tidy(problems: list[Problem]) -> tuple[Problem, ...]:
    """In file order, less the warnings about a cell or setting that is already in error."""
    refused = {(problem.file, problem.row, problem.column) for problem in errors(problems)}
    kept = [p for p in dict.fromkeys(problems) if p.severity == "error" or (p.file, p.row, p.column) not in refused]
    files = list(dict.fromkeys(problem.file for problem in kept))
    return tuple(sorted(kept, key=lambda problem: (files.index(problem.file), problem.row or 0)))
