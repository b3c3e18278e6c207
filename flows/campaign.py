"""A campaign, from its file to its stored cases."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from bilan.campaigns import searches
from bilan.campaigns.cases import CaseResult, Variant, differences
from bilan.campaigns.interactions import with_interactions
from bilan.readers.campaign import read_campaign
from bilan.store import database
from bilan.store.campaigns import CampaignResult, save_campaign
from bilan.store.home import Home
from bilan.store.records import new_id, now
from bilan.store.runs import load_figures
from flows.cases import Cases
from flows.workers import workers

_CASES_PER_PROCESS = 3


# Starts some named work, and returns the function that waits for its result.
Submit = Callable[[str, Callable[[], Any]], Callable[[], Any]]


def run_campaign(
    file: Path,
    home: Home,
    threads: int,
    submit: Submit,
    cluster: Submit | None = None,
    warn: database.Warn = lambda text: None,
    processes: bool = True,
) -> CampaignResult:
    """The cases go to `cluster` if there is one, with a core each. Otherwise they spread over `processes`, if allowed."""
    plan = read_campaign(file)
    runner = Cases(plan, home)
    # A further process takes seconds to start, which only pays when it has a few cases to run.
    others = 0 if cluster or not processes else min(threads - 1, (len(plan.variants) - 1) // _CASES_PER_PROCESS)
    with workers(others, Cases.__module__) as pool:
        submit("validate.cases", runner.validate)()
        cases: list[CaseResult] = []

        def start(variant: Variant, alone: bool = False) -> Callable[[], CaseResult]:
            name = f"case.{variant.name}"
            if cluster:
                return cluster(name, runner.case(variant, 1).run)
            if alone:
                return submit(name, runner.case(variant, threads).run)
            return submit(name, partial(pool.run, runner.case(variant, threads // pool.count).run))

        def run_now(variant: Variant) -> CaseResult:
            cases.append(start(variant, alone=True)())
            return cases[-1]

        if plan.campaign.reverse_stress:
            search: dict[str, Any] | None = searches.reverse_stress(run_now, plan.campaign.reverse_stress)
            cases.sort(key=lambda case: case.settings["stress_scale"])
        else:
            run_now(plan.variants[0])  # alone, so that the others find what they share with it in the cache
            cases += [wait() for wait in [start(variant) for variant in plan.variants[1:]]]
            wanted = plan.campaign.cheapest_treaty
            search = searches.cheapest_treaty(cases, wanted) if wanted else None
    compared = _compared(cases, plan.base, home)
    result = CampaignResult(new_id(), now(), str(file.resolve()), plan.base, plan.campaign.metrics, compared, search)
    save_campaign(home, result)
    database.synchronise(home, warn)
    return result


def _compared(cases: list[CaseResult], base: str, home: Home) -> list[CaseResult]:
    base_run = next(case.run_id for case in cases if case.name == base)
    if base_run is None:
        return cases
    base_figures = load_figures(home, base_run)

    def compared(case: CaseResult) -> CaseResult:
        values, spreads = differences(load_figures(home, case.run_id), base_figures) if case.run_id else ({}, {})
        return replace(case, differences=values, difference_errors=spreads)

    return with_interactions([compared(case) for case in cases], base, partial(load_figures, home))
