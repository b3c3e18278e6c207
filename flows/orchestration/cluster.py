"""Sends tasks to an existing Dask cluster, once its workers are known to be fit for them."""

import contextlib
import importlib.util
import logging
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from prefect.settings import get_current_settings

from bilan.store.files import partial_beside
from flows.closing import CODE
from flows.orchestration.server import answers, flush_records
from flows.orchestration.site import Site
from flows.orchestration.threads import Threads
from schemas.problems import ClosingError, InputError, Problem

_PATIENCE = 60  # seconds for a first worker to join


@contextlib.contextmanager
def task_runner(site: Site) -> Iterator[Any]:
    """The site's cluster, or else threads of this process."""
    with _cluster(site, site.dask) if site.dask else Threads(max_workers=site.threads) as runner:
        yield runner


@contextlib.contextmanager
def _cluster(site: Site, address: str) -> Iterator[Any]:
    if importlib.util.find_spec("prefect_dask") is None:
        raise InputError([Problem("--dask", "prefect-dask is not installed", "Install bilan with its extra `dask`")])
    from distributed import KilledWorker
    from prefect_dask import DaskTaskRunner

    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    with DaskTaskRunner(address=address) as runner:
        try:
            runner.client.wait_for_workers(1, timeout=_PATIENCE)
        except ValueError as error:
            raise InputError([Problem("--dask", str(error), "Give an address like tcp://scheduler:8786")]) from None
        except (OSError, RuntimeError) as error:
            raise ClosingError(f"The Dask cluster at {address} does not answer, or has no worker: {error}") from None
        _check_workers(runner.client, site)
        try:
            yield runner
        except KilledWorker as error:
            raise ClosingError(f"A task killed every Dask worker that ran it. They may lack memory. {error}") from None
        runner.client.run(flush_records, on_error="ignore")


def _check_workers(client: Any, site: Site) -> None:
    token = uuid.uuid4().hex
    with partial_beside(site.home.cache) as probe:
        probe.write_text(token, encoding="utf-8")
        asked = CODE.digest, str(probe), token, get_current_settings().api.url
        found = client.run(fault, *asked, on_error="return")
    faults = [
        f"The Dask worker {worker} {answer if isinstance(answer, str) else f'cannot run bilan ({answer!r})'}."
        for worker, answer in found.items()
        # A worker that has just died is no fault: Dask gives its work to the others.
        if answer is not None and not isinstance(answer, OSError)
    ]
    if faults:
        raise ClosingError("\n".join(faults))


def fault(code: str, probe: str, token: str, api: str) -> str | None:
    """On a worker: why it cannot take tasks, if it cannot."""
    file = Path(probe)
    if CODE.digest != code:
        return "has another version of bilan or of its numerical libraries. Install the same ones, and restart it"
    if not file.is_file() or file.read_text(encoding="utf-8") != token:
        return f"does not see the home at {file.parent}. Put the home on storage that it mounts at the same path"
    if not answers(api):
        return f"cannot reach the Prefect server at {api}. Use `bilan serve --host`, or a team's server"
    return None
