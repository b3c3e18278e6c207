"""The campaign flow. Each case is one Prefect task, inside which the closing's tasks share the cache with all others."""

import hashlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from prefect import flow, task
from prefect.cache_policies import NO_CACHE

from bilan.campaigns import searches
from bilan.campaigns.cases import CaseResult, Variant, differences
from bilan.fingerprint import source_hash
from bilan.readers.campaign import Plan, read_campaign
from bilan.readers.folder import Folder
from bilan.readers.rules import rules_for
from bilan.readers.source import Source
from bilan.store import codec, database
from bilan.store.cache import Cache
from bilan.store.campaigns import CampaignResult, save_campaign
from bilan.store.home import Home
from bilan.store.runs import Run, has_run, load_figures, load_run, new_identity
from flows import preparation
from flows.closing import run_closing
from flows.graph import Graph, observed
from schemas.problems import InputError, Problem, errors
from tasks.step import WHOLE


@flow(name="campaign", persist_result=False)
def campaign(file: str, home: str, threads: int) -> CampaignResult:
    """Run every case of a campaign file, and compare them."""

    def submit(name: str, work: Callable[[], Any]) -> Callable[[], Any]:
        return observed(name, lambda: _step.submit(name, work)).result

    return run_campaign(Path(file), Home.locate(home).create(), threads, submit)


@task(name="campaign.step", task_run_name="{name}", cache_policy=NO_CACHE, persist_result=False)
def _step(name: str, work: Callable[[], Any]) -> Any:
    return work()


# Starts some named work, and returns the function that waits for its result.
Submit = Callable[[str, Callable[[], Any]], Callable[[], Any]]


def run_campaign(file: Path, home: Home, threads: int, submit: Submit) -> CampaignResult:
    plan = read_campaign(file)
    runner = _Cases(plan, home, threads)
    submit("validate.cases", runner.validate)()
    cases: list[CaseResult] = []

    def start(variant: Variant) -> Callable[[], CaseResult]:
        return submit(f"case.{variant.name}", lambda: runner.run(variant))

    def run_now(variant: Variant) -> CaseResult:
        cases.append(start(variant)())
        return cases[-1]

    if plan.campaign.reverse_stress:
        search: dict[str, Any] | None = searches.reverse_stress(run_now, plan.campaign.reverse_stress)
        cases.sort(key=lambda case: case.settings["stress_scale"])
    else:
        run_now(plan.variants[0])  # alone, so that the others find what they share with it in the cache
        cases += [wait() for wait in [start(variant) for variant in plan.variants[1:]]]
        wanted = plan.campaign.cheapest_treaty
        search = searches.cheapest_treaty(cases, wanted) if wanted else None
    identity = new_identity()
    compared = _compared(cases, plan.base, home)
    result = CampaignResult(
        identity["run_id"],
        identity["created_at"],
        str(file.resolve()),
        plan.base,
        plan.campaign.metrics,
        compared,
        search,
    )
    save_campaign(home, result)
    database.synchronise(home)
    return result


class _Cases:
    """Validates and runs cases. Each file is read once, so an edit during the campaign cannot split it in two."""

    def __init__(self, plan: Plan, home: Home, threads: int) -> None:
        self.plan, self.home, self.threads, self.cache = plan, home, threads, Cache(home.cache)
        self._files: dict[tuple[Path, str], Source] = {}

    def validate(self) -> None:
        """Raise every error of every case, each once, with the cases that it stops."""
        found: dict[Problem, list[str]] = {}
        for variant in self.plan.variants:
            try:
                preparation.read(Graph(self.cache, self.threads), self._folder(variant))
            except InputError as error:
                for problem in errors(error.problems):
                    found.setdefault(problem, []).append(variant.name)
        if found:
            raise InputError(
                replace(problem, message=problem.message + self._cases_named(names)) for problem, names in found.items()
            )

    def run(self, variant: Variant) -> CaseResult:
        settings = self.plan.common | variant.settings
        try:
            run, cached = self._close(self._folder(variant))
        except Exception as error:  # whatever stops one case, the rest go on
            return CaseResult(variant.name, settings, error=str(error) or repr(error))
        return CaseResult(
            variant.name, settings, run.run_id, None, cached, run.metrics, run.standard_errors, warnings=run.warnings
        )

    def _close(self, folder: Folder) -> tuple[Run, bool]:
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
        run = run_closing(Graph(self.cache, self.threads), folder, self.home)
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


def _compared(cases: list[CaseResult], base: str, home: Home) -> list[CaseResult]:
    base_run = next(case.run_id for case in cases if case.name == base)
    if base_run is None:
        return cases
    base_figures = load_figures(home, base_run)

    def compared(case: CaseResult) -> CaseResult:
        values, spreads = differences(load_figures(home, case.run_id), base_figures) if case.run_id else ({}, {})
        return replace(case, differences=values, difference_errors=spreads)

    return [compared(case) for case in cases]
