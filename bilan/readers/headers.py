"""Which header of a file is which column of a table."""

import difflib
import functools
import re
from collections.abc import Iterator
from dataclasses import dataclass

from bilan.readers.numerals import SYMBOLS
from bilan.readers.source import Source
from schemas.columns import Column, Table
from schemas.names import plain_letters
from schemas.problems import Problem, suggest
from schemas.vocabulary import HEADERS, LAST_HEADERS, LOOSE_HEADERS

_LITTLE_WORDS = {"de", "du", "des", "d", "la", "le", "l", "en", "of", "in", "the"}
_UNIT = re.compile(r"(?:[\s_(\[]+(?:en |in )?|(?=[%‰€]))(%|‰|pct|bps?|[km]? ?(?:€|euros?|eur)|ans|annees|years)[)\]]?$")


@functools.lru_cache(maxsize=4096)
def words_key(text: str) -> str:
    words = re.findall(r"[^\W_]+", plain_letters(text))
    return "".join([word for word in words if word not in _LITTLE_WORDS] or words) or text


def stated_unit(header: str) -> str | None:
    """The unit in a header such as `TMG (%)` or `PM en k€`."""
    found = _UNIT.search(plain_letters(header))
    return SYMBOLS.get(found[1].replace(" ", "")) if found else None


@functools.lru_cache(maxsize=4096)
def _keys(header: str) -> frozenset[str]:
    return frozenset((words_key(header), words_key(_UNIT.sub("", plain_letters(header))))) - {""}


@functools.lru_cache(maxsize=4096)
def _keys_of_all(names: tuple[str, ...]) -> frozenset[str]:
    return frozenset(map(words_key, names))


@dataclass(frozen=True)
class Headers:
    """`found` gives each column the positions of the headers with the best claim to it: one, if all is well."""

    source: Source
    table: Table
    header: list[str]
    found: dict[str, list[int]]

    @classmethod
    def match(cls, source: Source, table: Table, header: list[str]) -> "Headers":
        """A header that the settings name comes first, then the column's own name, then its other names."""
        mapped, ignored = _mapped(source, table), set(map(words_key, source.layout.format.ignore))
        free = {position: name for position, name in enumerate(header) if name and words_key(name) not in ignored}
        found: dict[str, list[int]] = {}
        present = frozenset[str]().union(*map(_keys, free.values()))
        spellings = {column.name: _names(column, mapped) for column in table.columns}
        for rank in range(5):
            for column in table.columns:
                if column.name in found or (rank and column.name in source.layout.columns):
                    continue
                names = spellings[column.name][rank]
                if (keys := _keys_of_all(names)).isdisjoint(present):
                    continue
                exact = [position for position, name in free.items() if name in names and rank < 2]
                if positions := exact or [position for position, name in free.items() if keys & _keys(name)]:
                    found[column.name] = positions
            # An ISIN may serve as the id too.
            taken = {position for name, positions in found.items() for position in positions if name != "isin"}
            free = {position: name for position, name in free.items() if position not in taken}
        return cls(source, table, header, found)

    @property
    def score(self) -> float:
        """Optional columns do not count, or of two sheets that both hold the table, the fuller would win unsaid."""
        return sum(self.table[name].required for name in self.found) or 0.5 * bool(self.found)

    def problems(self, row: int) -> Iterator[Problem]:
        layout, known = self.source.layout, [column.name for column in self.table.columns]
        if not self.found:
            remedy = f"Start with the header {', '.join(known)}, or name the file's own under [columns.{layout.kind}]"
            message = f"this is not a table of {self.table.name}: its first row is `{', '.join(self.header)[:80]}`"
            raise self.source.refuse(message, remedy, row)
        for name, message, remedy in (*self._faults_of_settings(known), *self._faults_of_columns()):
            yield Problem(self.source.name, message, remedy, row, name)
        absent = [name for name in known if name not in self.found and name not in layout.format.fill]
        used, ignored = (
            {p for positions in self.found.values() for p in positions},
            set(map(words_key, layout.format.ignore)),
        )
        for name in dict.fromkeys(name for p, name in enumerate(self.header) if name and p not in used):
            if words_key(name) in ignored:
                continue
            # A misspelt optional column would otherwise be replaced by its default without a word.
            if difflib.get_close_matches(name.lower(), absent, cutoff=0.75):
                remedy = f"Rename it, or list it in {layout.setting('ignore')}. {suggest(name, absent)}"
                yield Problem(self.source.name, "the column is unknown", remedy, row, name)
            else:
                remedy = f"Name it under [columns.{layout.kind}], or list it in {layout.setting('ignore')}"
                yield Problem(self.source.name, "the column is unknown and is ignored", remedy, row, name, "warning")

    def _faults_of_settings(self, known: list[str]) -> Iterator[tuple[str, str, str]]:
        layout, given = self.source.layout, self.source.layout.format
        for name, header in layout.columns.items():
            if name not in known and header not in known:
                yield name, f"[columns.{layout.kind}] names it, and the table has no such column", suggest(name, known)
            elif name in known and name not in self.found:
                yield (
                    name,
                    f"the file has no header `{header}`, which [columns] gives for it",
                    suggest(header, self.header),
                )
        for setting, names in (
            ("units", given.units.keys() - {"rates"}),
            ("values", given.values),
            ("fill", given.fill),
        ):
            for name in sorted(set(names) - set(known)):
                yield (
                    name,
                    f"{layout.setting(setting)} names it, and the table has no such column",
                    suggest(name, known),
                )
        for name in sorted(given.fill.keys() & self.found.keys()):
            yield name, f"the file has this column, and {layout.setting('fill')} gives it too", "Keep one"

    def _faults_of_columns(self) -> Iterator[tuple[str, str, str]]:
        layout = self.source.layout
        for column in self.table.columns:
            name, headers = column.name, [self.header[position] for position in self.found.get(column.name, ())]
            setting = f"columns.{layout.kind}.{name}"
            if len(set(headers)) > 1:
                yield name, f"it could be `{'` or `'.join(headers)}`", f'Set {setting} = "{headers[0]}", or the other'
            elif len(headers) > 1:
                yield name, "the column appears twice", "Keep one"
            elif not headers and column.required and name not in {*layout.format.fill, *layout.columns}:
                remedy = f"Add it ({column.description}), name its header in {setting}, or set {layout.setting('fill')}.{name}"
                yield name, "the column is missing", remedy


def _mapped(source: Source, table: Table) -> dict[str, str]:
    """The header of each column, whichever way round the settings give the pair."""
    known, mapped = {column.name for column in table.columns}, {}
    for name, header in (*source.layout.shared_columns.items(), *source.layout.columns.items()):
        if name in known:
            mapped[name] = header
        elif header in known:
            mapped[header] = name
    return mapped


def _names(column: Column, mapped: dict[str, str]) -> tuple[tuple[str, ...], ...]:
    name = column.name
    others = (*column.aliases, *HEADERS.get(name, ()))
    given = (mapped[name],) if name in mapped else ()
    return given, (name,), others, LOOSE_HEADERS.get(name, ()), LAST_HEADERS.get(name, ())
