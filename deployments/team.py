"""Registers the deployments on a team's server, for the workers of a work pool to run."""

from typing import Any

from prefect import get_client
from prefect.client.schemas.actions import WorkPoolCreate
from prefect.exceptions import ObjectNotFound
from prefect.types.entrypoint import EntrypointType
from prefect.workers.process import ProcessWorker

from deployments.catalogue import deployments
from deployments.plan import Plan
from flows.orchestration.server import QUIET
from flows.orchestration.site import Site


def deploy(site: Site, plan: Plan, pool: str) -> list[str]:
    """Workers import the flows from their own installation of bilan, so no code is stored on the server."""
    with get_client(sync_client=True) as client:
        try:
            client.read_work_pool(pool)
        except ObjectNotFound:
            template = ProcessWorker.get_default_base_job_template()
            client.create_work_pool(WorkPoolCreate(name=pool, type=ProcessWorker.type, base_job_template=template))
    names = []
    for each in deployments(plan):
        deployment: Any = each.flow.to_deployment(
            each.name,
            work_pool_name=pool,
            job_variables={"env": QUIET | site.environment() | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}},
            entrypoint_type=EntrypointType.MODULE_PATH,
            **each.options,
        )
        deployment.apply()
        names.append(deployment.full_name)
    return names
