"""What a command that runs a flow needs around it: Prefect's server, a progress display, and a prompt end."""

import contextlib
import gc
import os
import shutil
import signal
import threading
from collections.abc import Callable, Iterator

from bilan.store.files import DiskFullError
from bilan.store.home import Home
from bilan.store.locks import in_use
from flows.cli.progress import STAGES, progress_display
from flows.orchestration.server import server_for
from flows.orchestration.site import SITE, Site
from schemas.problems import ClosingError, InputError

_LEAST_ROOM = 1_000_000  # bytes
_GRACE = 3  # seconds


@contextlib.contextmanager
def flow_session(site: Site, check: Callable[[], None]) -> Iterator[None]:
    """`check` runs while the server starts, so that plainly bad input need not wait for it."""
    home, stages = site.home, dict(STAGES)
    SITE.set(site)
    with (
        _prompt_end(),
        explained(home),
        in_use(home.create()),
        server_for(home) as server,
        progress_display(stages) as observe,
    ):
        observe("start", False)
        # The server takes seconds to start, and so do these imports, a third of it in needless garbage collection.
        gc.disable()
        try:
            check()
            import flows.orchestration.closing  # noqa: F401
            from bilan.alm.engine import is_compiled
            from flows.graph import OBSERVER

            gc.freeze()
        finally:
            gc.enable()
        if not is_compiled():
            stages["project"] += " (the kernel is compiled first, once)"
        server.wait_until_ready()
        observe("start", True)
        OBSERVER.set(observe)
        yield


@contextlib.contextmanager
def _prompt_end() -> Iterator[None]:
    """After Ctrl-C, leave a moment to record it, and no more. Every stored file is whole or absent, so none is harmed."""
    timer = threading.Timer(_GRACE, os._exit, [130])
    timer.daemon = True

    def interrupt(*_: object) -> None:
        if timer.ident is None:
            timer.start()
        raise KeyboardInterrupt

    is_ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if is_ours:
        signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    except Exception:
        if timer.ident is None:
            raise
        raise KeyboardInterrupt from None  # a library that was being imported has made another error of it
    finally:
        if is_ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


@contextlib.contextmanager
def explained(home: Home) -> Iterator[None]:
    """Prefect's server meets a full disk, or goes away, in many ways, and none of them says so."""
    try:
        if _is_full(home):
            raise DiskFullError(home.path)
        yield
    except (InputError, DiskFullError):
        raise
    except Exception as error:
        if _is_full(home):
            raise DiskFullError(home.path) from None
        if (reason := _server_fault(error)) is None:
            raise
        raise ClosingError(f"Prefect's server {reason}. Nothing stored is lost: run again.") from None


def _is_full(home: Home) -> bool:
    return home.path.exists() and shutil.disk_usage(home.path).free < _LEAST_ROOM


def _server_fault(error: BaseException | None) -> str | None:
    import httpx

    while error is not None and not isinstance(error, httpx.HTTPError):
        error = error.__cause__ or error.__context__
    if not isinstance(error, httpx.HTTPStatusError):
        return None if error is None else f"stopped answering ({error!r})"
    status = error.response.status_code
    return "refused the password in BILAN_PASSWORD" if status == 401 else f"failed with status {status}"
