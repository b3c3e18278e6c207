"""Runs the deployments on this machine, each flow run in a process of its own, until told to stop."""

import asyncio
import signal
from collections.abc import Callable
from uuid import UUID

from prefect import get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.runner import Runner
from prefect.states import Crashed

from bilan.store.home import Home
from bilan.store.locks import alone
from deployments.catalogue import deployments
from deployments.plan import Plan
from flows.orchestration.server import Server
from schemas.problems import ClosingError

_AT_ONCE = 4  # flow runs
_POLL = 2  # seconds


def serve(home: Home, server: Server, plan: Plan, on_ready: Callable[[], None]) -> None:
    _settle_interrupted(home)
    runner = Runner("bilan", query_seconds=_POLL, prefetch_seconds=0, limit=_AT_ONCE, pause_on_shutdown=False)
    added = {each.flow.name: runner.add_flow(each.flow, each.name, **each.options) for each in deployments(plan)}
    assert isinstance(added["inbox"], UUID)
    with get_client(sync_client=True) as client:
        client.create_flow_run_from_deployment(added["inbox"])  # to catch up at once
    asyncio.run(_run(runner, server, on_ready))


async def _run(runner: Runner, server: Server, on_ready: Callable[[], None]) -> None:
    assert server.process is not None
    running = asyncio.create_task(runner.start())
    while not runner.started and not running.done():
        await asyncio.sleep(0.05)
    # Ctrl-C then cancels the runs under way and records it, as SIGTERM does.
    signal.signal(signal.SIGINT, runner.handle_sigterm)
    on_ready()
    while not running.done():
        await asyncio.wait([running], timeout=1)
        if server.process.poll() is not None:
            running.cancel()
            raise ClosingError(f"Prefect's server stopped. Its log is {server.log}.")
    running.result()


def _settle_interrupted(home: Home) -> None:
    """A flow run that was killed would show as running for ever."""
    unfinished = FlowRunFilter.model_validate({"state": {"type": {"any_": ["PENDING", "RUNNING", "CANCELLING"]}}})
    with alone(home) as is_alone, get_client(sync_client=True) as client:
        for run in client.read_flow_runs(flow_run_filter=unfinished) if is_alone else ():
            client.set_flow_run_state(run.id, Crashed(message="Its process ended without a word."), force=True)
