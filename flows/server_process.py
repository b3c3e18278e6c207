"""The embedded Prefect server's process. It lives as long as its standard input is open, so it never outlives its parent.

It writes its port at once, and `ready` when it serves.
"""

import asyncio
import gc
import os
import socket
import sys
import threading
from typing import Any

from filelock import FileLock


def main() -> None:
    listener = socket.create_server(("127.0.0.1", 0))
    port = listener.getsockname()[1]
    os.environ["PREFECT_SERVER_CORS_ALLOWED_ORIGINS"] = f"http://127.0.0.1:{port}"
    print(port, flush=True)
    released = threading.Event()
    threading.Thread(target=_wait_for_parent, args=(released,), daemon=True).start()

    gc.disable()  # collecting while the libraries load would only slow the start
    import uvicorn
    from prefect.server.api.server import create_app

    config = uvicorn.Config(
        create_app(ephemeral=True, final=True), log_level="error", lifespan="on", timeout_graceful_shutdown=2
    )
    asyncio.run(_serve(uvicorn.Server(config), listener, released))


def _wait_for_parent(released: threading.Event) -> None:
    sys.stdin.read()
    released.set()


async def _serve(server: Any, listener: socket.socket, released: threading.Event) -> None:
    # Two servers that start on a new home would both create its database.
    with FileLock("start.lock"):
        serving = asyncio.create_task(server.serve([listener]))
        while not server.started and not serving.done():
            await asyncio.sleep(0.01)
    gc.freeze()
    gc.enable()
    if server.started and not released.is_set():
        print("ready", flush=True)
    while not released.is_set() and not serving.done():
        await asyncio.sleep(0.02)
    server.should_exit = True
    await serving
    os._exit(0)  # all is written, and unloading the interpreter would take another second


if __name__ == "__main__":
    main()
