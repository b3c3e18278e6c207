"""One case of a campaign: a closing with some settings changed."""

import hashlib
from dataclasses import replace
from pathlib import Path

from bilan.campaigns.cases import CaseResult, Variant
from bilan.fingerprint import source_hash
from bilan.readers.campaign import Plan
from bilan.readers.folder import Folder
from bilan.readers.rules import rules_for
from bilan.readers.source import Source
from bilan.store import codec
from bilan.store.cache import Cache
from bilan.store.home import Home
from bilan.store.runs import Run, has_run, load_run
from flows import preparation
from flows.closing import run_closing
from flows.graph import Graph
from schemas.problems import InputError, Problem, errors
from tasks.step import WHOLE


class Cases:
    """Validates and runs cases. Each file is read once, so an edit during the campaign cannot split it in two."""

    def __init__(self, plan: Plan, home: Home) -> None:
        self.plan, self.home, self.cache = plan, home, Cache(home.cache)
        self._files: dict[tuple[Path, str], Source] = {}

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

    def run(self, variant: Variant, threads: int) -> CaseResult:
        settings = self.plan.common | variant.settings
        try:
            run, cached = self._close(self._folder(variant), threads)
        except Exception as error:  # whatever stops one case, the rest go on
            return CaseResult(variant.name, settings, error=str(error) or repr(error))
        return CaseResult(
            variant.name, settings, run.run_id, None, cached, run.metrics, run.standard_errors, warnings=run.warnings
        )

    def _close(self, folder: Folder, threads: int) -> tuple[Run, bool]:
        """A case that an earlier campaign closed on the same inputs, rules and code keeps that run."""
        settings = folder.settings.valid()
        inputs = [
            source_hash(run_closing.__module__),
            settings,
            rules_for(settings.date, settings.rules),
            folder.sources,
        ]
        key = hashlib.sha256(codec.encode(inputs)).hexdigest()
        if (known := self.cache.recall(key)) and has_run(self.home, run_id := self.cache.get(known[WHOLE])):
            return load_run(self.home, run_id), True
        run = run_closing(Graph(self.cache, threads), folder, self.home)
        self.cache.remember(key, {WHOLE: self.cache.put(run.run_id)})
        return run, False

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
