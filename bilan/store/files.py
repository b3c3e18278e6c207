"""Files and folders that are either whole or absent."""

import contextlib
import errno
import hashlib
import os
import re
import shutil
import time
import uuid
from collections.abc import Iterator
from pathlib import Path

_PARTIAL = re.compile(r"\.[0-9a-f]+\.partial(\.wal)?")
_NO_ROOM = {getattr(errno, name, None) for name in ("ENOSPC", "EDQUOT", "EFBIG")} - {None}
_RETRIES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)  # seconds before each further try at a rename
_WINDOWS_LONGEST = 247  # characters in the path of a folder, unless long paths are on


class DiskFullError(OSError):
    def __str__(self) -> str:
        return (
            f"The disk that holds {self.args[0]} is full. Nothing already stored is harmed. "
            "Free some space, as `bilan prune` does, and run again."
        )


def write_atomically(path: Path, content: bytes, durable: bool = True) -> None:
    """A durable file also survives a power cut. The cache need not, since its files are checked as they are read."""
    with partial_beside(path) as partial:
        partial.write_bytes(content)
        if durable:
            _flush(partial)
        rename(partial, path)
        if durable:
            _flush_folder(path.parent)


@contextlib.contextmanager
def whole_folder(path: Path) -> Iterator[Path]:
    """Yields a folder to fill, which then becomes `path` by one rename, durably."""
    with partial_beside(path) as partial:
        partial.mkdir()
        yield partial
        for file in partial.iterdir():
            _flush(file)
        _flush_folder(partial)
        rename(partial, path)
        _flush_folder(path.parent)


@contextlib.contextmanager
def partial_beside(path: Path) -> Iterator[Path]:
    """A name to write under until the content is whole. Whatever is left there is removed."""
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield partial
    except OSError as error:
        raise _explained(error, path) from None
    finally:
        remove(partial)


def rename(partial: Path, path: Path) -> None:
    """Windows moves nothing that is open, and its antivirus and indexer open each new file for a moment."""
    for pause in _RETRIES:
        with contextlib.suppress(PermissionError):
            partial.replace(path)
            return
        time.sleep(pause)
    partial.replace(path)


def _explained(error: OSError, path: Path) -> OSError:
    """The system's own message names the partial file, which means nothing to the user."""
    if error.errno in _NO_ROOM:
        return DiskFullError(path.parent)
    if isinstance(error, PermissionError):
        remedy = "Close it if Excel or another program has it open, and check that you may write to its folder"
        return PermissionError(f"{path} cannot be written. {remedy}.")
    if isinstance(error, FileNotFoundError) and len(str(error.filename2 or error.filename)) > _WINDOWS_LONGEST:
        return FileNotFoundError(f"{path} cannot be written: its path is too long for Windows. Choose a shorter one.")
    return error


def is_partial(path: Path) -> bool:
    return _PARTIAL.fullmatch(path.name) is not None


def remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path, ignore_errors=True)
    else:
        with contextlib.suppress(OSError):
            path.unlink()


def file_hash(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def keep(path: Path, content: bytes, digest: str, durable: bool = True) -> None:
    """Write a file, unless it is already there with this hash."""
    if file_hash(path) != digest:
        try:
            write_atomically(path, content, durable)
        except PermissionError:  # Windows replaces no open file, and another command may have just written this one
            if file_hash(path) != digest:
                raise


def _flush(file: Path) -> None:
    with file.open("r+b") as opened:
        os.fsync(opened.fileno())


def _flush_folder(folder: Path) -> None:
    with contextlib.suppress(OSError):  # Windows and some network drives cannot
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
