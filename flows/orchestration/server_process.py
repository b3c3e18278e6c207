"""The process of a Prefect server. It lives as long as its standard input is open, so it never outlives its parent.

It takes a host and a port. It writes its port at once, or why it has none, and `ready` when it serves.
"""

import asyncio
import contextlib
import gc
import os
import socket
import sys
import threading
import time
from typing import Any
from urllib.parse import urlsplit

from filelock import FileLock

_PATIENCE = 30  # seconds to stop in
# The UI's pages load nothing from elsewhere, and no other site may frame them.
_POLICY = b"default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; frame-ancestors 'none'"


class OwnOrigin:
    """Refuses what a page of another site asks of the server through the user's browser, websockets included.

    With no password it also refuses other host names, by which such a page could pass for the server's own.
    """

    def __init__(self, app: Any, names: set[str] | None) -> None:
        self.app, self.names = app, names

    async def __call__(self, scope: dict[str, Any], receive: Any, send: Any) -> None:
        async def with_policy(message: dict[str, Any]) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), (b"content-security-policy", _POLICY)]
            await send(message)

        if scope["type"] == "lifespan" or self._admits(dict(scope["headers"])):
            await self.app(scope, receive, with_policy)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            await send({"type": "http.response.start", "status": 403})
            await send({"type": "http.response.body", "body": b"This server answers only its own pages."})

    def _admits(self, headers: dict[bytes, bytes]) -> bool:
        host, origin = headers.get(b"host", b""), headers.get(b"origin")
        if origin is not None and origin not in (b"http://" + host, b"https://" + host):
            return False
        return self.names is None or urlsplit(f"//{host.decode('latin-1')}").hostname in self.names


def main(host: str, port: int) -> None:
    try:
        listener = socket.create_server((host, port))
    except OSError as error:
        print((error.strerror or str(error)).partition(" (")[0].lower(), flush=True)
        return
    port = listener.getsockname()[1]
    os.environ["PREFECT_SERVER_CORS_ALLOWED_ORIGINS"] = f"http://{host}:{port}"
    print(port, flush=True)
    opened, released = threading.Event(), threading.Event()
    threading.Thread(target=_wait_for_parent, args=(_set_aside_input(), opened, released), daemon=True).start()

    gc.disable()  # collecting while the libraries load would only slow the start
    import uvicorn
    from prefect.server.api.server import create_app

    app = create_app(ephemeral=os.environ.get("PREFECT_SERVER_UI_ENABLED") == "false", final=True)
    names = None if "PREFECT_SERVER_API_AUTH_STRING" in os.environ else {host, "localhost"}
    config = uvicorn.Config(OwnOrigin(app, names), log_level="error", lifespan="on", timeout_graceful_shutdown=2)
    asyncio.run(_serve(uvicorn.Server(config), listener, opened, released))


def _set_aside_input() -> int:
    """On Windows, loading a library can hang for as long as another thread reads the standard input."""
    aside, nothing = os.dup(0), os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    return aside


def _wait_for_parent(pipe: int, opened: threading.Event, released: threading.Event) -> None:
    """A server that has not opened its database yet has nothing to write, and ends at once."""
    os.read(pipe, 1)
    released.set()
    if opened.is_set():
        time.sleep(_PATIENCE)
    os._exit(1)


async def _serve(server: Any, listener: socket.socket, opened: threading.Event, released: threading.Event) -> None:
    # Two servers that start on a new home would both create its database.
    with FileLock("start.lock"):
        opened.set()
        serving = asyncio.create_task(server.serve([listener]))
        while not server.started and not serving.done():
            await asyncio.sleep(0.01)
    gc.freeze()
    gc.enable()
    if server.started and not released.is_set():
        with contextlib.suppress(OSError):
            print("ready", flush=True)
    while not released.is_set() and not serving.done():
        await asyncio.sleep(0.02)
    server.should_exit = True
    await serving
    os._exit(0)  # all is written, and unloading the interpreter would take another second


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
