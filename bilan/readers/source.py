"""An input file's bytes, and what a reader makes of them."""

import codecs
import io
import re
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Generic, TypeVar

from schemas import limits
from schemas.formats import Format
from schemas.problems import InputError, Problem, errors

Content = TypeVar("Content")

_BUILT_IN = Path(__file__).resolve().parent.parent / "data"
DATA = _BUILT_IN if _BUILT_IN.is_dir() else _BUILT_IN.parent.parent / "data"  # in the wheel, or in a checkout

_LOCKED = "the file may not be read"
# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_NOT_TEXT = {
    b"%PDF": "a PDF file",
    b"PK": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Office file",
    b"PAR1": "a parquet file",
    b"\x1f\x8b": "a gzip archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"{\\rtf": "a word processor's file",
}


@dataclass(frozen=True)
class Layout:
    """What the settings say of one input: its format, and `[columns]` for every table and for this one.

    `portfolios` gives the portfolio that each usual name stands for in this closing, by the name's `words_key`.
    """

    kind: str = "INPUT"
    format: Format = field(default_factory=Format)
    shared_columns: dict[str, str] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    portfolios: dict[str, str] = field(default_factory=dict)

    def setting(self, name: str) -> str:
        return f"formats.{self.kind}.{name}"


@dataclass(frozen=True)
class Source:
    """A file read once, so that what is hashed is what is parsed. `failure` says why it could not be read.

    An input of several files is held as one zip archive, which `members` opens.
    """

    name: str
    content: bytes
    failure: str | None = None
    layout: Layout = field(default_factory=Layout, hash=False)

    @classmethod
    def read(cls, path: Path, name: str | None = None) -> "Source":
        name = name or str(path)
        try:
            files = files_under(path) if path.is_dir() else {"": path}
            if len(files) > limits.FILES:
                return cls(name, b"", f"the folder holds more than the limit of {limits.FILES:,} files")
            if (size := sum(file.stat().st_size for file in files.values())) > limits.FILE_BYTES:
                return cls(name, b"", f"it is {size / 1e9:.1f} GB, above the limit of {limits.FILE_BYTES / 1e9:g} GB")
            if path.is_dir():
                return cls.bundle(name, {key: cls.read(file, f"{name}/{key}") for key, file in files.items()})
            return cls(name, path.read_bytes())
        except PermissionError:
            return cls(name, b"", _LOCKED)
        except (OSError, ValueError) as error:
            reason = "does not exist" if isinstance(error, FileNotFoundError) else f"cannot be read ({error})"
            return cls(name, b"", f"the file {reason}")

    @classmethod
    def bundle(cls, name: str, members: Mapping[str, "Source"]) -> "Source":
        """Several files as one. The same files always give the same bytes."""
        output = io.BytesIO()
        with zipfile.ZipFile(output, "w") as archive:
            for key, member in members.items():
                if member.failure:
                    return member
                entry = zipfile.ZipInfo(key)
                entry.comment, entry.create_system = b"bilan:" + member.name.encode(errors="replace"), 0
                archive.writestr(entry, member.content)
        return cls(name, output.getvalue())

    def data(self) -> bytes:
        if self.failure == _LOCKED:
            raise self.refuse(self.failure, "Close it if it is open in Excel, or else check your rights to it")
        if self.failure:
            raise self.refuse(self.failure, "Check its path. Paths in a settings file are relative to that file")
        return self.content

    def archive(self) -> zipfile.ZipFile:
        """The file as a zip, within the limits. Python stops a member at the size that it declares."""
        try:
            archive = zipfile.ZipFile(io.BytesIO(self.data()))
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            raise self.damaged("it is a workbook or zip whose end is missing") from None
        entries = archive.infolist()
        if len(entries) > limits.FILES or sum(entry.file_size for entry in entries) > limits.UNPACKED_BYTES:
            most = f"{limits.FILES:,} files or {limits.UNPACKED_BYTES / 1e9:g} GB"
            raise self.refuse(f"once unpacked, it is above the limit of {most}", "Keep only what bilan reads in it")
        if any(entry.flag_bits & 1 for entry in entries):
            raise self.refuse("the archive has a password", "Unpack it first")
        return archive

    def unpacked(self, member: str) -> bytes:
        try:
            return self.archive().read(member)
        except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, NotImplementedError, ValueError) as error:
            raise self.damaged(str(error)) from None

    @property
    def is_parquet(self) -> bool:
        return self.data().startswith(b"PAR1")

    @property
    def is_workbook(self) -> bool:
        """Or another Office document, which shows once it is opened."""
        return self.data().startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")) and not self.is_archive

    @property
    def is_archive(self) -> bool:
        """A zip of files, as opposed to a workbook, which is one too."""
        if not self.data().startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return False
        return not {"[Content_Types].xml", "xl/workbook.xml", "mimetype"} & set(self.archive().namelist())

    def members(self) -> dict[str, "Source"]:
        """The files of a zip, of a folder or of a bundle, by their name in it. They are unpacked in memory alone."""
        members = {}
        for entry in self.archive().infolist():
            key = entry.filename.replace("\\", "/").removeprefix("./")  # as PowerShell and tar write paths
            if key and not key.endswith("/") and not _is_hidden(key):
                is_named = entry.comment.startswith(b"bilan:")
                name = entry.comment[6:].decode(errors="replace") if is_named else f"{self.name}/{key}"
                members[key] = replace(self, name=name, content=self.unpacked(entry.filename))
        if not members:
            raise self.refuse("the archive or folder is empty", "Name the file that holds the data")
        return members

    def text(self) -> str:
        """Unicode, with or without its mark, or else the code page that Excel saves in western Europe."""
        content = self.data()
        for encoding in self._encodings():
            try:
                text = _decoded(content, encoding).lstrip("\ufeff").rstrip("\x1a\0")
            except UnicodeError:
                continue
            if "\0" not in text and not content.startswith((b"%PDF", b"{\\rtf")):
                return text
        if content.startswith(_MARKS["utf-16"]):
            raise self.damaged("its UTF-16 text stops in the middle of a character")
        what = next((f"{name}, not" for start, name in _NOT_TEXT.items() if content.startswith(start)), "not")
        raise self.refuse(f"this is {what} a text file", "Save settings as plain text, and a table as CSV or xlsx")

    def _encodings(self) -> tuple[str, ...]:
        for encoding, marks in _MARKS.items():
            if self.content.startswith(marks):
                return (encoding,)
        start = self.content[:200]
        for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
            if high_bytes.count(0) > 0.4 * len(start) > 1:
                return (encoding,)
        return "utf-8", self.layout.format.encoding or "cp1252", "latin-1"

    def damaged(self, sign: str) -> InputError:
        return self.refuse(f"the file is truncated or damaged ({sign})", "Save or download it again")

    def refuse(self, message: str, remedy: str, row: int | None = None, column: str | None = None) -> InputError:
        return InputError([Problem(self.name, message, remedy, row, column)])


def _decoded(content: bytes, encoding: str) -> str:
    """A UTF-8 file that was edited in Windows-1252 has both. Read as either, it would spell one issuer in two ways."""
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8" or not re.search(b"^\xef\xbb\xbf|\xc3[\xa0-\xbc]", content):
            raise
    text = content.decode(encoding, "surrogateescape")
    return re.sub("[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def files_under(folder: Path) -> dict[str, Path]:
    """By their path from the folder, with slashes. It stops once they are more than the limit."""
    files = {}
    for file in folder.rglob("*"):
        if file.is_file() and not _is_hidden(key := file.relative_to(folder).as_posix()):
            files[key] = file
        if len(files) > limits.FILES:
            break
    return dict(sorted(files.items()))


def _is_hidden(name: str) -> bool:
    """What systems and Excel leave beside the user's files."""
    return any(part.startswith((".", "~$", "__MACOSX", "Thumbs.db", "desktop.ini")) for part in name.split("/"))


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


Readings = Mapping[str, Reading[Any]]  # by input
