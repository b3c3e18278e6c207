"""Starts and stops the embedded Prefect server: on loopback, behind a password, with its state in the home."""

import contextlib
import os
import secrets
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from schemas.problems import ClosingError

_PATIENCE = 15  # seconds


@dataclass(frozen=True)
class Server:
    process: subprocess.Popen[str]
    log: Path

    def wait_until_ready(self) -> None:
        assert self.process.stdout is not None
        if self.process.stdout.readline().strip() != "ready":
            raise ClosingError(f"Prefect's embedded server did not start. Its log is {self.log}.")


@contextlib.contextmanager
def embedded_server(folder: Path) -> Iterator[Server]:
    """Returns while the server is still starting, so that imports can overlap it. Enter it before importing Prefect."""
    folder.mkdir(parents=True, exist_ok=True)
    _configure(folder)
    log = folder / "server.log"
    with log.open("a", encoding="utf-8") as errors:
        # In a group of its own, the server does not see Ctrl-C, and so can still record the run that it ends.
        process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("server_process.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            cwd=folder,
            text=True,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    assert process.stdin is not None and process.stdout is not None
    try:
        os.environ["PREFECT_API_URL"] = f"http://127.0.0.1:{process.stdout.readline().strip()}/api"
        yield Server(process, log)
    finally:
        _flush_records()
        process.stdin.close()
        try:
            process.wait(_PATIENCE)
        except subprocess.TimeoutExpired:
            process.kill()
        process.stdout.close()


def _configure(folder: Path) -> None:
    """Keep clear of the user's own Prefect profile, and send nothing anywhere."""
    for name in [name for name in os.environ if name.startswith("PREFECT_")]:
        del os.environ[name]
    password = f"bilan:{secrets.token_urlsafe()}"
    no_proxy = ",".join(filter(None, (os.environ.get("no_proxy") or os.environ.get("NO_PROXY"), "127.0.0.1")))
    os.environ.update(
        DO_NOT_TRACK="1",
        NO_PROXY=no_proxy,
        no_proxy=no_proxy,
        PREFECT_HOME=str(folder),
        PREFECT_API_AUTH_STRING=password,
        PREFECT_SERVER_API_AUTH_STRING=password,
        PREFECT_SERVER_ANALYTICS_ENABLED="false",
        PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY="false",
        PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS="false",
        PREFECT_SERVER_EPHEMERAL_ENABLED="false",
        PREFECT_SERVER_UI_ENABLED="false",
        PREFECT_SERVER_REGISTER_BLOCKS_ON_START="false",
        PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED="false",
        PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE="100",
        PREFECT_SERVER_SERVICES_EVENT_PERSISTER_BATCH_SIZE="100",
        PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL="CRITICAL",
    )


def _flush_records() -> None:
    """Hand the server this process's last task records and logs, which it writes as it stops."""
    if "prefect.flow_engine" in sys.modules:
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        EventsWorker.drain_all(_PATIENCE)
        APILogWorker.drain_all(_PATIENCE)
