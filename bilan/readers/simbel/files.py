"""A SimBEL input folder. It keeps account of every file and column read, so that the rest can be listed."""

import fnmatch
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any, Literal

import pandas as pd

from bilan.readers.cells import read_cells
from bilan.readers.numerals import numbers
from bilan.readers.source import Layout, Source, files_under
from bilan.readers.table import parse_table
from schemas import limits
from schemas.columns import Column, Table
from schemas.formats import Format
from schemas.problems import InputError, Problem

Heading = Literal["Not carried over", "Assumed", "Not needed", "To settle before closing"]

# Columns that only repeat others, or steer SimBEL's own bookkeeping.
_NOT_NEEDED = re.compile(
    "num_mp|num_prod|nom_prod|nb_unit|nb_unit_ref|val_achat|dur_det|duration|zspread|sd|cc|t|coupon|surcote_decote|pvl|mvl|"
    "type_cot|periode_cot|pm_gar|rente_gar|gen|gen_rvs|num_index|coef_inf"
)
_COLUMNS = {
    "prime": "future premiums",
    "chgt_prime": "loadings on premiums",
    "chgt_rach": "surrender penalties",
    "ch_arr": "the loading on annuity payments",
    "tx_cible": "the method for the expected rate; bilan's is `behaviour.expected_rate`",
    "method_taux_cible": "the method for the expected rate; bilan's is `behaviour.expected_rate`",
    "num_rach_dyn_part": "dynamic partial lapses; bilan has one law, for total lapses",
    "num_canton": "funds; there is one portfolio of assets, so all contracts are in one fund",
    "cessible": "whether a line may be sold; bilan may sell any",
    "ind_invest": "whether income is reinvested; bilan pays it to cash",
    "fx_rate": "exchange rates; amounts are taken to be in euros",
    "ryth_dot": "the pace of the PRE; bilan builds it by thirds",
    "seuil_rep": "the limit on releases from the PPB",
    "seuil_dot": "the limit on additions to the PPB",
    "ind*_inf*": "which expenses follow inflation; in bilan, those per policy do",
    "*frais_*_prime": "expenses on premiums",
    "*frais_*_prest": "expenses on benefits",
}
_FILES = {
    "*/chocs/*": "shocks and correlations; bilan applies the law's",
    "*/esg/*": "scenarios; bilan draws its own. To use these, set `inputs.scenarios` to their `ESG` folder",
    "*/portefeuille_reference/*": "the reinvestment portfolio; bilan buys par bonds of `reinvestment_maturity`",
    "*/autres_passifs*": "flows of liabilities outside the model; give their value in `inputs.balance_sheet`",
    "*/autres_reserves*": "the PGG and PSAP; give their value in `inputs.balance_sheet`",
    "*/param_lancement*": "the numbers of paths and years; bilan's are `esg.scenarios` and `esg.horizon`",
    "*/param_revalo*": "the legal shares of profits, which bilan takes from the law, and the insurer's least margin",
    "*/param_comport*": "the parameters of the expected rate; bilan's are under `behaviour.expected_rate`",
    "*/prcp*": "dynamic partial lapses; bilan has one law, for total lapses",
}


@dataclass(frozen=True)
class Note:
    heading: Heading
    place: str
    text: str


def number(name: str, default: Any = None, **options: Any) -> Column:
    """A column that may be absent if it has a default."""
    return Column(name, "number", "SimBEL's column", default is None, default, **options)


def text(name: str, default: str | None = None, **options: Any) -> Column:
    return Column(name, "text", "SimBEL's column", default is None, default, **options)


def flag(name: str, default: bool) -> Column:
    return Column(name, "flag", "SimBEL's column", False, default)


@dataclass
class SimbelFolder:
    """Files go by their path from `root`. Only those found under it are ever opened, whatever its indexes say."""

    root: Path
    files: list[str]
    notes: list[Note] = field(default_factory=list)
    _used: set[str] = field(default_factory=set)

    @classmethod
    def open(cls, root: Path) -> "SimbelFolder":
        if not root.is_dir():
            raise InputError([Problem(str(root), "this is not a folder", "Name SimBEL's `input` folder")])
        if len(files := files_under(root)) > limits.FILES:
            message = f"it holds over {limits.FILES:,} files"
            raise InputError([Problem(str(root), message, "Name SimBEL's `input` folder")])
        return cls(root, sorted(files, key=lambda name: (len(name), name)))

    def find(self, *names: str, near: str = "") -> str | None:
        """The first of these names that is there, if possible beside or under the file `near`."""
        wanted = [name.lower() for name in names]
        found = [file for name in wanted for file in self.files if PurePosixPath(file).name.lower() == name]
        return next(
            (file for file in found if PurePosixPath(file).is_relative_to(PurePosixPath(near).parent)),
            next(iter(found), None),
        )

    def index(self, name: str, key: str = "nom_table_R", value: str = "nom_table_csv") -> dict[str, str]:
        """The files that an index names. Nothing if there is no such index."""
        if (file := self.find(name)) is None:
            return {}
        files = {}
        for row, entry in self.table(file, text(key), text(value), is_index=True).iterrows():
            if (found := self.find(entry[value], near=file)) is None:
                raise InputError([Problem(file, f"`{entry[value]}` is not in the folder", "Add it", int(row), value)])
            files[entry[key]] = found
        return files

    def source(self, file: str) -> Source:
        self._used.add(file)
        source = Source.read(self.root / file, file)
        # R reads these files with a decimal comma between semicolons, and with no thousands separator.
        decimal: Any = "," if b";" in source.content[:200] else "."
        return Source(file, source.content, source.failure, Layout("simbel", Format(decimal=decimal)))

    def table(self, file: str, *columns: Column, is_index: bool = False) -> pd.DataFrame:
        source = self.source(file)
        header, rows, problems = read_cells(source, lambda _: 1)
        known = {name.lower() for column in columns for name in (column.name, *column.aliases)}
        if not is_index:
            self._list_columns(
                file, {name: rows.iloc[:, n] for n, name in enumerate(header) if name and name.lower() not in known}
            )
        header = [name if name.lower() in known else "" for name in header]
        return parse_table(source, Table("SimBEL", "", columns, may_be_empty=True), header, rows, problems).valid()

    def row(self, name: str | None, *columns: Column) -> dict[str, float]:
        """A file of parameters. Nothing if it is absent or has no row."""
        file = name if name in self.files else name and self.find(name)
        rows = self.table(file, *columns) if file else ()
        return rows.iloc[0].to_dict() if isinstance(rows, pd.DataFrame) and len(rows) else {}

    def note(self, heading: Heading, place: str, text: str) -> None:
        if Note(heading, place, text) not in self.notes:
            self.notes.append(Note(heading, place, text))

    def _list_columns(self, file: str, columns: dict[str, pd.Series]) -> None:
        groups: dict[tuple[Heading, str], list[str]] = {}
        for name, cells in columns.items():
            is_idle = _NOT_NEEDED.fullmatch(name) or _is_nil(cells) or (name == "num_canton" and cells.nunique() == 1)
            meaning = next(
                (words for pattern, words in _COLUMNS.items() if fnmatch.fnmatchcase(name, pattern)), "unknown to bilan"
            )
            key: tuple[Heading, str] = ("Not needed", "") if is_idle else ("Not carried over", meaning)
            groups.setdefault(key, []).append(name)
        for (heading, meaning), names in groups.items():
            self.note(heading, file, ", ".join(f"`{name}`" for name in names) + f": {meaning}" * bool(meaning))

    def unread(self) -> Iterator[Note]:
        groups: dict[str, list[str]] = {}
        for file in sorted(set(self.files) - self._used):
            known = (words for pattern, words in _FILES.items() if fnmatch.fnmatchcase(f"/{file.lower()}", pattern))
            groups.setdefault(next(known, "no contract or asset refers to it"), []).append(file)
        for meaning, files in groups.items():
            shared = PurePosixPath(files[0]).parent
            while not all(PurePosixPath(file).is_relative_to(shared) for file in files):
                shared = shared.parent
            yield Note(
                "Not carried over", f"{shared}/, {len(files)} files" if len(files) > 3 else ", ".join(files), meaning
            )


def _is_nil(cells: pd.Series) -> bool:
    return bool(((cells == "") | (numbers(cells) == 0)).all())
