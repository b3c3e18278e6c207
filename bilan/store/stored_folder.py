"""A run's closing folder as it was then, from the settings and input files that the home keeps."""

import hashlib
from pathlib import Path

from bilan.readers.documents import validated
from bilan.readers.folder import Folder
from bilan.readers.source import Reading, Source
from bilan.store.home import Home
from bilan.store.runs import Run
from schemas.problems import InputError, Problem
from schemas.settings import Settings


def stored_folder(home: Home, run: Run) -> Folder:
    sources = {kind: _kept(home, run, **entry) for kind, entry in run.inputs.items()}
    file = sources.pop("settings")
    return Folder(Path(run.folder), file, Reading(file.name, validated(Settings, run.settings, file)), {}, sources)


def _kept(home: Home, run: Run, file: str, sha256: str) -> Source:
    path = home.inputs / sha256
    source = Source.read(path, file)
    if source.failure or hashlib.sha256(source.content).hexdigest() != sha256:
        message = f"the copy of `{file}` that run {run.run_id} read is missing or damaged"
        raise InputError([Problem(str(path), message, "Restore it from a backup of the home")])
    return source
