"""What commands print. Results go to standard output; progress, warnings and errors to standard error."""

import decimal
import json
import math
import os
import subprocess
import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from rich.console import Console

from schemas.problems import Problem, errors

_ROWS_NAMED = 5


def console(stderr: bool = False) -> Console:
    """Users' text stays text: nothing in it is read as markup."""
    screen = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not screen.is_terminal:
        screen.width = max(screen.width, 120)
    return screen


def print_json(document: Any) -> None:
    print(json.dumps(_plain(document), indent=1))


def _plain(value: Any) -> Any:
    match value:
        case dict():
            return {str(key): _plain(item) for key, item in value.items()}
        case list() | tuple():
            return [_plain(item) for item in value]
        case float() | decimal.Decimal():
            return float(value) if math.isfinite(value) else None
        case None | int() | str():
            return value
    return str(value)


def warn(text: str) -> None:
    console(stderr=True).print(f"Warning: {text}", style="yellow", soft_wrap=True)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        warn(warning)


def command_line(*arguments: object) -> str:
    """A command that the user can paste. `run.py` says how it was called, since `bilan` is then not on the path."""
    return f"{os.environ.get('BILAN_COMMAND', 'bilan')} {subprocess.list2cmdline(map(str, arguments))}"


def without_repeats(problems: Iterable[Problem]) -> list[Problem]:
    """A problem that is word for word the same on many rows stands once, with their number and the first of them."""
    problems, rows = list(problems), dict[Problem, list[int]]()
    for problem in problems:
        if problem.row is not None:
            rows.setdefault(replace(problem, row=None), []).append(problem.row)
    kept = []
    for problem in problems:
        same = rows.get(replace(problem, row=None), [])
        if problem.row is None or len(same) <= _ROWS_NAMED:
            kept.append(problem)
        elif problem.row == same[0]:
            first = ", ".join(map(str, same[:_ROWS_NAMED]))
            kept.append(replace(problem, message=f"{problem.message} (on {len(same)} rows: {first}...)"))
    return kept


def print_problems(problems: Sequence[Problem]) -> None:
    print_warnings(str(problem) for problem in problems if problem.severity == "warning")
    screen, found = console(stderr=True), errors(problems)
    for problem in without_repeats(found):
        screen.print(f"Error: {problem}", style="red", soft_wrap=True)
    if len(found) > 1:
        print(f"{len(found)} errors. Nothing was computed.", file=sys.stderr)
