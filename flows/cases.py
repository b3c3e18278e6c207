"""One case of a campaign: a closing with some settings changed."""

import hashlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from bilan.campaigns.cases import CaseResult, Variant
from bilan.readers.campaign import Plan
from bilan.readers.folder import Folder
from bilan.readers.rules import rules_for
from bilan.readers.source import Source
from bilan.store import codec
from bilan.store.cache import Artifact, Cache, healing
from bilan.store.home import Home
from bilan.store.runs import Run, has_run, load_run
from flows import preparation
from flows.closing import CODE, run_closing
from flows.graph import Graph
from schemas.problems import InputError, Problem, errors
from tasks.step import WHOLE, Code


@dataclass(frozen=True)
class Case:
    """All that another process needs to run a case. The folder's files go by the cache, so this stays small."""

    name: str
    settings: dict[str, Any]
    folder: Folder
    sources: dict[str, Artifact]
    home: Home
    threads: int
    code: Code

    def run(self) -> CaseResult:
        try:
            run, cached = healing(self._close)
        except Exception as error:  # whatever stops one case, the rest go on
            return CaseResult(self.name, self.settings, error=str(error) or repr(error))
        return CaseResult(
            self.name, self.settings, run.run_id, None, cached, run.metrics, run.standard_errors, warnings=run.warnings
        )

    def _close(self) -> tuple[Run, bool]:
        """A case that an earlier campaign closed on the same inputs, rules and code keeps that run."""
        cache, settings = Cache(self.home.cache), self.folder.settings.valid()
        inputs = [self.code.checked(), settings, rules_for(settings.date, settings.rules), self.sources]
        key = hashlib.sha256(codec.encode(inputs)).hexdigest()
        if (known := cache.recall(key)) and has_run(self.home, run_id := cache.get(known[WHOLE])):
            return load_run(self.home, run_id), True
        folder = replace(self.folder, sources={kind: cache.get(source) for kind, source in self.sources.items()})
        run = run_closing(Graph(cache, self.threads), folder, self.home)
        cache.remember(key, {WHOLE: cache.put(run.run_id)})
        return run, False


class Cases:
    """Validates cases and makes them ready. Each file is read once, so an edit during the campaign cannot split it in two."""

    def __init__(self, plan: Plan, home: Home) -> None:
        self.plan, self.home, self.cache = plan, home, Cache(home.cache)
        self._files: dict[tuple[Path, str], Source] = {}
        self._stored: dict[Source, Artifact] = {}

    def validate(self) -> None:
        """Raise every error of every case, each once, with the cases that it stops."""
        found: dict[Problem, list[str]] = {}
        for variant in self.plan.variants:
            try:
                preparation.read(Graph(self.cache, 1), self._folder(variant))
            except InputError as error:
                for problem in errors(error.problems):
                    found.setdefault(problem, []).append(variant.name)
        if found:
            raise InputError(
                replace(problem, message=problem.message + self._cases_named(names)) for problem, names in found.items()
            )

    def case(self, variant: Variant, threads: int) -> Case:
        folder = self._folder(variant)
        for source in set(folder.sources.values()) - self._stored.keys():
            self._stored[source] = self.cache.put(source)
        sources = {kind: self._stored[source] for kind, source in folder.sources.items()}
        settings = self.plan.common | variant.settings
        return Case(variant.name, settings, replace(folder, sources={}), sources, self.home, threads, CODE)

    def _folder(self, variant: Variant) -> Folder:
        return Folder.open(self.plan.closing, self.plan.common | variant.settings, self._read)

    def _read(self, path: Path, name: str) -> Source:
        if (path, name) not in self._files:
            self._files[path, name] = Source.read(path, name)
        return self._files[path, name]

    def _cases_named(self, names: list[str]) -> str:
        if len(names) == len(self.plan.variants):
            return ""
        return f" (case `{names[0]}`{f' and {len(names) - 1} more' if len(names) > 1 else ''})"
