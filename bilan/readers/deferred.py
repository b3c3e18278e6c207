"""Puts off a library's own imports until they are used.

The standard `LazyLoader` would do it, but is not safe between threads in Python 3.11, and stays in `sys.modules`.
"""

import contextlib
import importlib
import sys
from collections.abc import Iterator
from types import ModuleType
from typing import Any


class _StandIn(ModuleType):
    """It passes on the attributes of the real module, which it imports when the first is asked for."""

    def __getattr__(self, name: str) -> Any:
        _withdraw(self)
        return getattr(importlib.import_module(self.__name__), name)


@contextlib.contextmanager
def deferred(name: str) -> Iterator[None]:
    """Meanwhile, `import name` or `from package import name` gives a stand-in, unless the module is already loaded."""
    stand_in, (table, key) = _StandIn(name), _place(name)
    if name not in sys.modules:
        table.setdefault(key, stand_in)
    try:
        yield
    finally:
        _withdraw(stand_in)


def _place(name: str) -> tuple[dict[str, Any], str]:
    """Where an import statement looks first."""
    package, _, module = name.rpartition(".")
    return vars(importlib.import_module(package)) if package else sys.modules, module


def _withdraw(stand_in: _StandIn) -> None:
    table, key = _place(stand_in.__name__)
    if table.get(key) is stand_in:
        table.pop(key, None)
