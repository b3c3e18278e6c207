"""The campaign flow. Each case is one Prefect task, inside which the closing's tasks share the cache with all others."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from prefect import flow, task
from prefect.cache_policies import NO_CACHE
from prefect.runtime import flow_run
from pydantic import Field

from bilan.store.campaigns import CampaignResult
from flows.campaign import run_campaign
from flows.graph import finished, observed
from flows.orchestration.artifacts import publish_campaign
from flows.orchestration.cluster import task_runner
from flows.orchestration.events import announce, attempt, warn
from flows.orchestration.forms import PathText, ReportLanguage
from flows.orchestration.site import Site
from flows.orchestration.threads import Threads
from tasks.report import report_campaign
from tasks.step import refusing


@flow(name="campaign", flow_run_name=lambda: f"campaign {Path(flow_run.parameters['file']).stem}", persist_result=False)
def campaign(
    file: Annotated[PathText, Field(description="The full path of the campaign's TOML file.")],
    language: ReportLanguage = "en",
) -> CampaignResult:
    """Run every case of a campaign file, and compare them."""

    def run(site: Site) -> CampaignResult:
        with Threads(max_workers=site.threads) as here, task_runner(site) as runner:
            cluster = Submitter(runner) if site.dask else None
            result = run_campaign(Path(file).absolute(), site.home, site.threads, Submitter(here), cluster, warn)
        if failed := [f"the case `{case.name}` failed: {case.error}" for case in result.cases if case.error]:
            announce("campaign.failed", file, "\n".join(failed), campaign_id=result.campaign_id)
        else:
            announce("campaign.completed", file, f"{len(result.cases)} cases ran.", campaign_id=result.campaign_id)
        report_campaign(site.home, result.campaign_id, language)
        publish_campaign(result)
        return result

    return attempt("campaign", file, run)


class Submitter:
    """Each task depends on the last one whose result the campaign waited for."""

    def __init__(self, runner: Any) -> None:
        self._runner = runner
        self._awaited: Any = None

    def __call__(self, name: str, work: Callable[[], Any]) -> Callable[[], Any]:
        parameters = {"name": name, "work": work, "after": self._awaited}
        future = observed(name, lambda: self._runner.submit(_step, parameters))

        def wait() -> Any:
            self._awaited = future
            return finished(future).result()

        return wait


@task(name="campaign.step", task_run_name="{name}", cache_policy=NO_CACHE, persist_result=False)
def _step(name: str, work: Callable[[], Any], after: Any) -> Any:
    return refusing(work)
