"""What a command that runs a flow needs around it: Prefect's server and a progress display."""

import contextlib
import gc
from collections.abc import Iterator

from bilan.store.home import Home
from flows.cli.progress import STAGES, progress_display
from flows.server import embedded_server


@contextlib.contextmanager
def flow_session(home: Home) -> Iterator[None]:
    stages = dict(STAGES)
    with embedded_server(home.create().prefect) as server, progress_display(stages) as observe:
        observe("start", False)
        # The server takes seconds to start, and so do these imports, a third of it in needless garbage collection.
        gc.disable()
        import flows.closing  # noqa: F401
        from bilan.alm.engine import is_compiled
        from flows.graph import OBSERVER

        gc.freeze()
        gc.enable()
        if not is_compiled():
            stages["project"] += " (the kernel is compiled first, once)"
        server.wait_until_ready()
        observe("start", True)
        OBSERVER.set(observe)
        yield
