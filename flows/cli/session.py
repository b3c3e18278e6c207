"""What a command that runs a flow needs around it: Prefect's server and a progress display."""

import contextlib
from collections.abc import Iterator

from bilan.store.home import Home
from flows.cli.progress import progress_display
from flows.server import embedded_server


@contextlib.contextmanager
def flow_session(home: Home) -> Iterator[None]:
    with embedded_server(home.create().prefect) as server, progress_display() as observe:
        observe("start", False)
        # The server takes seconds to start, and so do these imports and the kernel's loading.
        from bilan.alm.warm_up import is_compiled, warm_up
        from flows.graph import OBSERVER

        compiling = not is_compiled()
        if compiling:
            observe("compile", False)
        warm_up()
        if compiling:
            observe("compile", True)
        import flows.closing  # noqa: F401

        server.wait_until_ready()
        observe("start", True)
        OBSERVER.set(observe)
        yield
