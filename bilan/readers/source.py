"""An input file's bytes, and what a reader makes of them."""

import codecs
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from schemas.problems import InputError, Problem, errors

Content = TypeVar("Content")

_BUILT_IN = Path(__file__).resolve().parent.parent / "data"
DATA = _BUILT_IN if _BUILT_IN.is_dir() else _BUILT_IN.parent.parent / "data"  # in the wheel, or in a checkout


@dataclass(frozen=True)
class Source:
    """A file read once, so that what is hashed is what is parsed. `failure` says why it could not be read."""

    name: str
    content: bytes
    failure: str | None = None

    @classmethod
    def read(cls, path: Path, name: str | None = None) -> "Source":
        try:
            return cls(name or str(path), path.read_bytes())
        except (OSError, ValueError) as error:
            reason = "does not exist" if isinstance(error, FileNotFoundError) else f"cannot be read ({error})"
            return cls(name or str(path), b"", f"the file {reason}")

    def data(self) -> bytes:
        if self.failure:
            raise self.refuse(self.failure, "Check its path. Paths in a settings file are relative to that file")
        return self.content

    def text(self) -> str:
        """UTF-8 or UTF-16 by their marks, or else the code page that Excel saves in western Europe."""
        content = self.data()
        utf_16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        for encoding in ("utf-16",) if utf_16 else ("utf-8-sig", "cp1252"):
            try:
                text = content.decode(encoding)
            except UnicodeDecodeError:
                continue
            if "\0" not in text:
                return text
        raise self.refuse("this is not a text file", "Save it as plain UTF-8 text, and a table as CSV")

    def refuse(self, message: str, remedy: str, row: int | None = None, column: str | None = None) -> InputError:
        return InputError([Problem(self.name, message, remedy, row, column)])


@dataclass(frozen=True)
class Reading(Generic[Content]):
    """What was read, as far as it could be, with all its problems. `content` is None if nothing could."""

    file: str
    content: Content | None
    problems: tuple[Problem, ...] = ()

    @property
    def is_valid(self) -> bool:
        return self.content is not None and not errors(self.problems)

    def valid(self) -> Content:
        if self.content is None or not self.is_valid:
            raise InputError(errors(self.problems))
        return self.content
