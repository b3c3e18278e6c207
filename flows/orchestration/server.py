"""Finds or starts the home's Prefect server. Its state is in the home, away from the user's own Prefect profile."""

import contextlib
import json
import os
import secrets
import socket
import subprocess
import sys
import urllib.request
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from bilan.store.files import remove
from bilan.store.home import Home
from bilan.store.locks import is_held
from bilan.store.records import write_record
from schemas.problems import ClosingError, InputError, Problem

SERVING = "serve"  # the lock that `bilan serve` holds
QUIET = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    "PREFECT_LOGGING_LOGGERS_PREFECT_TASK_RUNS_LEVEL": "WARNING",  # or each task logs that it has finished
}
_USER = "bilan"
_PATIENCE = 30  # seconds
_EMBEDDED = {
    "PREFECT_SERVER_UI_ENABLED": "false",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
    "PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED": "false",
}
_SERVED = {
    "PREFECT_SERVER_UI_API_URL": "/api",
    "PREFECT_SERVER_UI_STATIC_DIRECTORY": "ui",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    "PREFECT_SERVER_MEMO_STORE_PATH": "blocks.toml",
}


@dataclass
class Server:
    """`process` is None for a server that was running already."""

    url: str
    process: subprocess.Popen[str] | None = None
    log: Path | None = None

    def wait_until_ready(self) -> None:
        if self.process and self.process.stdout and self.process.stdout.readline().strip() != "ready":
            raise ClosingError(f"Prefect's server did not start. Its log is {self.log}.")


@contextlib.contextmanager
def server_for(home: Home) -> Iterator[Server]:
    """The team's server, or that of `bilan serve`, or else one for this command alone. Enter it before importing Prefect."""
    isolate(home.prefect)
    with _running(home) or _started(home, secrets.token_urlsafe(), _EMBEDDED) as server:
        yield server


@contextlib.contextmanager
def served(home: Home, host: str, port: int) -> Iterator[Server]:
    """A server with its UI and its scheduler, which other commands find once it is ready. The caller holds `SERVING`."""
    isolate(home.prefect)
    address, secret, password = (
        home.prefect / "server.json",
        home.prefect / "password",
        os.environ.get("BILAN_PASSWORD"),
    )
    try:
        remove(address)
        remove(secret)
        with _started(home, password, _SERVED, host, port) as server:
            server.wait_until_ready()
            if password:
                secret.touch(mode=0o600)
                secret.write_text(password, encoding="utf-8")
            write_record(address, {"url": server.url})
            yield server
    finally:
        remove(address)
        remove(secret)


def isolate(folder: Path) -> None:
    """Keep clear of the user's own Prefect profile, and send nothing anywhere. Call it before importing Prefect."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in [name for name in os.environ if name.startswith("PREFECT_")]:
        del os.environ[name]
    os.environ.update(
        QUIET,
        PREFECT_HOME=str(folder),
        PREFECT_SERVER_EPHEMERAL_ENABLED="false",
        PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL="CRITICAL",
    )


def answers(api: str) -> bool:
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{api}/health", timeout=_PATIENCE):
            return True
    except (OSError, ValueError):
        return False


def flush_records() -> None:
    """Hand the server this process's last task records and logs."""
    if "prefect.task_engine" in sys.modules:
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        EventsWorker.drain_all(_PATIENCE, at_exit=False)
        APILogWorker.drain_all(_PATIENCE, at_exit=False)


def _running(home: Home) -> contextlib.AbstractContextManager[Server] | None:
    password = os.environ.get("BILAN_PASSWORD")
    if url := os.environ.get("BILAN_SERVER", "").rstrip("/").removesuffix("/api"):
        if urlsplit(url).scheme not in ("http", "https"):
            raise InputError([Problem("BILAN_SERVER", f"`{url}` is no address", "Write it like http://server:4200")])
        if not answers(f"{url}/api"):
            raise ClosingError(f"No Prefect server answers at {url}. Start it, or unset BILAN_SERVER.")
        return _connected(Server(url), password)
    try:
        url = json.loads((home.prefect / "server.json").read_bytes())["url"]
    except FileNotFoundError:
        return None
    # A server that was killed leaves its address behind, and another program may have that port by now.
    if not is_held(home, SERVING) or not answers(f"{url}/api"):
        return None
    with contextlib.suppress(OSError):
        password = (home.prefect / "password").read_text(encoding="utf-8")
    return _connected(Server(url), password)


@contextlib.contextmanager
def _connected(server: Server, password: str | None) -> Iterator[Server]:
    direct = (os.environ.get("no_proxy") or os.environ.get("NO_PROXY"), urlsplit(server.url).hostname)
    os.environ["NO_PROXY"] = os.environ["no_proxy"] = ",".join(filter(None, direct))
    os.environ["PREFECT_API_URL"] = f"{server.url}/api"
    if password:
        os.environ["PREFECT_API_AUTH_STRING"] = f"{_USER}:{password}"
    try:
        yield server
    finally:
        flush_records()


@contextlib.contextmanager
def _started(
    home: Home, password: str | None, settings: Mapping[str, str], host: str = "127.0.0.1", port: int = 0
) -> Iterator[Server]:
    """Returns while the server is still starting, so that imports can overlap it."""
    log = home.prefect / "server.log"
    environment = {
        **os.environ,
        **settings,
        **({"PREFECT_SERVER_API_AUTH_STRING": f"{_USER}:{password}"} if password else {}),
        "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "100",
        "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_BATCH_SIZE": "100",
    }
    with log.open("a", encoding="utf-8") as errors:
        # In a group of its own, the server does not see Ctrl-C, and so can still record the run that it ends.
        process = subprocess.Popen(
            [sys.executable, "-P", "-X", "utf8", str(Path(__file__).with_name("server_process.py")), host, str(port)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            cwd=home.prefect,
            env=environment,
            encoding="utf-8",
            errors="replace",
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    assert process.stdin is not None and process.stdout is not None
    try:
        if not (answer := process.stdout.readline().strip()).isdecimal():
            raise ClosingError(f"Prefect's server cannot listen on {host}, port {port}: {answer or f'see {log}'}.")
        url = f"http://{socket.gethostname() if host == '0.0.0.0' else host}:{answer}"
        with _connected(Server(url, process, log), password) as server:
            yield server
    finally:
        process.stdin.close()
        try:
            process.wait(_PATIENCE)
        except subprocess.TimeoutExpired:
            process.kill()
        process.stdout.close()
