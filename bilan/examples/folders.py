"""Writes an example as a closing folder."""

import shutil
from pathlib import Path

from bilan.readers.source import DATA
from schemas.problems import InputError, Problem, suggest

_EXAMPLES = DATA / "examples"

# The folders that make up each example, a later one overriding an earlier.
LAYERS = {
    "resilient": ("market", "mass-lapse", "resilient"),
    "constrained": ("market", "mass-lapse", "constrained"),
    "switching": ("switching",),
    "multi-support": ("multi-support",),
    "inflation": ("inflation",),
    "eurocroissance": ("eurocroissance",),
    "forecast": ("forecast",),
    "by-hand": ("by-hand",),
    "synthetic": ("market", "synthetic"),
}


def write_example(name: str, folder: Path, **sizes: int) -> None:
    """`sizes` are those of `synthetic.write_book`. Nothing that exists is overwritten."""
    if name not in LAYERS:
        raise InputError([Problem("--example", f"there is no example `{name}`", suggest(name, LAYERS))])
    if sizes and name != "synthetic":
        raise InputError([Problem("--example", f"`{name}` has a fixed size", "Add --example synthetic")])
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError([Problem(str(folder), "it exists and is not an empty folder", "Name a new one")])
    folder.mkdir(parents=True, exist_ok=True)
    for layer in LAYERS[name]:
        for file in (_EXAMPLES / layer).iterdir():
            shutil.copyfile(file, folder / file.name)
    if name == "synthetic":
        from bilan.examples.synthetic import write_book

        write_book(folder, **sizes)
