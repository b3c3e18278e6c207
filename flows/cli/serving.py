"""Commands that put closings on a schedule and in Prefect's UI."""

import ipaddress
import os
import sys
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter, validators

from deployments.plan import Plan
from flows.cli.options import DaskOption, HomeOption, ThreadsOption
from schemas.problems import ClosingError, InputError, Problem

if TYPE_CHECKING:
    from bilan.store.home import Home

_DEFAULT = Plan()


def serve(
    *,
    port: Annotated[int, Parameter(validator=validators.Number(gte=0, lte=65535))] = 4200,
    host: str = "127.0.0.1",
    plan: Plan = _DEFAULT,
    home: HomeOption = None,
    threads: ThreadsOption = None,
    dask: DaskOption = None,
) -> None:
    """Start Prefect's server and UI, and run scheduled closings, until Ctrl-C.

    Parameters
    ----------
    port
        The port to listen on. 0 takes any that is free.
    host
        The address to listen on. Any but loopback needs a password in BILAN_PASSWORD.
    """
    from filelock import Timeout

    from bilan.store.locks import lock
    from flows.cli.session import explained
    from flows.orchestration.server import SERVING, served
    from flows.orchestration.site import Site

    if not _is_loopback(host) and not os.environ.get("BILAN_PASSWORD"):
        message = f"other machines could reach {host}, and there is no password"
        raise InputError([Problem("--host", message, "Set one in the environment variable BILAN_PASSWORD")])
    site = Site.locate(home, threads, dask)
    plan = _completed(plan, site.home)
    try:
        held = lock(site.home, SERVING, timeout=2).acquire()
    except Timeout:
        raise ClosingError(f"`bilan serve` is running already on {site.home.path}.") from None
    os.environ.update(site.environment())
    with held, explained(site.home), served(site.home, host, port) as server:
        from deployments import serving

        login = "\nLog in as bilan:PASSWORD, with the password in BILAN_PASSWORD." * bool(
            os.environ.get("BILAN_PASSWORD")
        )
        ready = f"Prefect is at {server.url}{login}\nThe inbox is {plan.inbox}\nCtrl-C stops it."
        serving.serve(site.home, server, plan, lambda: print(ready, flush=True))
    print("Stopped.", file=sys.stderr)


def deploy(
    *,
    pool: str = "bilan",
    plan: Plan = _DEFAULT,
    home: HomeOption = None,
    threads: ThreadsOption = None,
    dask: DaskOption = None,
) -> None:
    """Register the deployments on the team's Prefect server, which BILAN_SERVER names.

    Parameters
    ----------
    pool
        The work pool whose workers run them. It is created if need be.
    """
    from flows.cli.session import explained
    from flows.orchestration.server import server_for
    from flows.orchestration.site import Site

    if not os.environ.get("BILAN_SERVER"):
        remedy = "Set it like http://server:4200, or use `bilan serve` on one machine"
        raise InputError([Problem("BILAN_SERVER", "no server is named", remedy)])
    site = Site.locate(home, threads, dask)
    plan = _completed(plan, site.home)
    with explained(site.home), server_for(site.home) as server:
        from deployments import team

        names = team.deploy(site, plan, pool)
    print(f"Registered {', '.join(names)} at {server.url}, for the work pool `{pool}`.\nThe inbox is {plan.inbox}")


def _completed(plan: Plan, home: "Home") -> Plan:
    inbox = (plan.inbox or home.path / "inbox").resolve()
    if inbox.exists() and not inbox.is_dir():
        raise InputError([Problem(str(inbox), "the inbox is a file", "Name a folder with --inbox")])
    home.create()
    inbox.mkdir(parents=True, exist_ok=True)
    return replace(plan, inbox=inbox)


def _is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False
