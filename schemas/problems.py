"""The one way to say that an input is wrong."""

import difflib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

Severity = Literal["error", "warning"]
_MOST_LISTED = 500


@dataclass(frozen=True)
class Problem:
    """Something wrong with an input. `row` is the line of the file, and `column` may be a dotted setting."""

    file: str
    message: str
    remedy: str
    row: int | None = None
    column: str | None = None
    severity: Severity = "error"

    def __str__(self) -> str:
        place = [self.file]
        if self.row is not None:
            place.append(f"row {self.row}")
        if self.column is not None:
            place.append(f"{'setting' if self.file.endswith('.toml') else 'column'} {self.column}")
        return f"{', '.join(place)}: {self.message}. {self.remedy}{'' if self.remedy.endswith('?') else '.'}"


class InputError(Exception):
    """Bad input. It carries every problem found, not only the first."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class ClosingError(Exception):
    """A closing whose inputs are valid but whose figures cannot be trusted, such as one with failed scenario tests."""


def errors(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity == "error"]


def suggest(word: str, known: Iterable[str]) -> str:
    """A remedy that names the nearest known word."""
    words = list(known)
    nearest = difflib.get_close_matches(word.lower(), words, n=1, cutoff=0.5)
    return f"Did you mean `{nearest[0]}`?" if nearest else f"Use one of: {', '.join(words)}"


def for_rows(rows: Sequence[int], problem: Callable[[int], Problem]) -> list[Problem]:
    """One check's problems. Errors are listed up to a number that a person could still read; warnings stand once."""
    if len(rows) == 0:
        return []
    first = problem(rows[0])
    if first.severity == "warning":
        others = f" (and on {len(rows) - 1} more)" if len(rows) > 1 else ""
        return [replace(first, message=first.message + others)]
    problems = [problem(row) for row in rows[:_MOST_LISTED]]
    if len(rows) > _MOST_LISTED:
        message = f"the same is wrong on {len(rows) - _MOST_LISTED} more rows, from this one on"
        problems.append(replace(problem(rows[_MOST_LISTED]), message=message))
    return problems
