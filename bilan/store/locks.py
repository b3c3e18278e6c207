"""Who is using a home. These are the system's own file locks, so a command that is killed holds none."""

import contextlib
import time
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from bilan.store.files import is_partial, remove
from bilan.store.home import Home


def lock(home: Home, name: str, timeout: float = -1) -> BaseFileLock:
    home.locks.mkdir(parents=True, exist_ok=True)
    return FileLock(home.locks / name, timeout=timeout)


def is_held(home: Home, name: str) -> bool:
    try:
        with lock(home, name, timeout=0):
            return False
    except Timeout:
        return True


@contextlib.contextmanager
def in_use(home: Home) -> Iterator[None]:
    """Any number of commands use a home at once. The last to leave clears away what a killed one left half written."""
    own, began = lock(home, f"{uuid.uuid4().hex}.user"), time.time()
    with lock(home, "gate"):
        own.acquire()
    try:
        yield
    finally:
        own.release()
        remove(Path(own.lock_file))
        with contextlib.suppress(OSError), alone(home) as is_alone:
            if is_alone:
                remove_partials(home, began)


@contextlib.contextmanager
def alone(home: Home) -> Iterator[bool]:
    """Whether nobody is using the home. Nobody starts to, until the block ends."""
    with lock(home, "gate"):
        users = {file: is_held(home, file.name) for file in home.locks.glob("*.user")}
        for file, alive in users.items():
            if not alive:
                remove(file)
        yield not any(users.values())


@contextlib.contextmanager
def once_alone(home: Home, on_wait: Callable[[], None]) -> Iterator[None]:
    """The gate is left open while waiting, since a command that is under way may need to pass it again."""
    told = False
    while True:
        with alone(home) as is_alone:
            if is_alone:
                yield
                return
        if not told:
            on_wait()
            told = True
        time.sleep(0.2)


def remove_partials(home: Home, before: float) -> None:
    for pattern in (".*", "*/.*", "cache/*/.*"):
        for path in home.path.glob(pattern):
            if is_partial(path) and path.stat().st_mtime < before:
                remove(path)
