"""A hash of the code behind a module, so that caches notice an edit to anything that it imports."""

import functools
import hashlib
import re
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_LIBRARIES = (
    "numpy",
    "scipy",
    "numba",
    "llvmlite",
    "pandas",
    "pyarrow",
    "statsmodels",
    "pandera",
    "great-expectations",
    "python-calamine",
)
_IMPORT = re.compile(
    rb"^[ \t]*(?:from|import) ((?:bilan|flows|schemas|tasks)\b[\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE
)


@functools.cache
def source_hash(module: str, root: Path = ROOT) -> str:
    """Hash of a module, of every module of ours that it imports at any depth, and of the numerical libraries.

    Each file is read once in a process. Ask as the module is imported, so that the hash is of the code that runs.
    """
    sources: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in sources and (found := _read(name, root)):
            sources[name], imported = found
            waiting.extend(imported)
    digest = hashlib.sha256(repr(library_versions()).encode())
    for name in sorted(sources):
        digest.update(name.encode() + sources[name])
    return digest.hexdigest()


@functools.cache
def library_versions() -> dict[str, str]:
    return {name: metadata.version(name) for name in _LIBRARIES}


@functools.cache
def _read(module: str, root: Path) -> tuple[bytes, list[str]] | None:
    """The hash of one module and the names that it imports, each of which may be a module too."""
    stem = root.joinpath(*module.split("."))
    # A folder alone is no package: one that an upgrade has emptied may be left beside the module that replaces it.
    path = next((file for file in (stem / "__init__.py", stem.with_suffix(".py")) if file.is_file()), None)
    if path is None:
        return None
    source = path.read_bytes().replace(b"\r\n", b"\n")
    imported = []
    for package, names in _IMPORT.findall(source):
        imported.append(package.decode())
        imported.extend(f"{package.decode()}.{name.decode()}" for name in re.findall(rb"\b[a-z]\w*", names))
    return hashlib.sha256(source).digest(), imported
