"""Commands that prove, sign off and tidy what a home holds."""

import sys
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter, validators

from flows.cli.options import HomeOption, JsonOption, RunArgument, ThreadsOption
from schemas.problems import ClosingError, InputError, Problem

if TYPE_CHECKING:
    from pathlib import Path

    from bilan.store.home import Home

_MOST_LISTED = 20


def replay(
    run: RunArgument = "latest", /, *, home: HomeOption = None, threads: ThreadsOption = None, json: JsonOption = False
) -> None:
    """Recompute a run from its stored inputs, without the cache, and fail if a figure differs."""
    from bilan.store.runs import find_run
    from flows.cli.output import print_json, print_warnings
    from flows.orchestration.site import Site

    site = Site.locate(home, threads)
    stored = find_run(site.home, run)
    print(f"Replaying run {stored.run_id}: {stored.entity}, {stored.date}...", file=sys.stderr)

    from flows import replay as module

    result = module.replay(site.home, stored, site.threads)
    print_warnings(result.changes)
    if json:
        print_json({**result.run.summary(), "warnings": [*stored.warnings, *result.changes]})
    if found := result.differences:
        more = [f"and {len(found) - _MOST_LISTED} more"] * (len(found) > _MOST_LISTED)
        raise ClosingError("\n  ".join([f"run {stored.run_id} is not reproduced:", *found[:_MOST_LISTED], *more]))
    print(
        f"Run {stored.run_id} is reproduced bit for bit: {len(stored.metrics)} metrics and {result.tables} tables.",
        file=sys.stderr if json else sys.stdout,
    )


def final(run: RunArgument, /, *, note: str = "", withdraw: bool = False, home: HomeOption = None) -> None:
    """Mark a run as final.

    Parameters
    ----------
    note
        Kept with the mark, such as who approved the run.
    withdraw
        Withdraw the mark. The home keeps the record of both.
    """
    from bilan.store import database
    from bilan.store.home import Home
    from bilan.store.marks import final_runs, mark_run
    from bilan.store.runs import all_runs, find_run
    from bilan.store.stored_folder import stored_folder
    from flows.cli.output import print_warnings, warn

    store = Home.locate(home)
    found, finals = find_run(store, run), final_runs(store)
    if (found.run_id in finals) != withdraw:
        print(f"Run {found.run_id} is {'not final' if withdraw else 'final already'}. Nothing was changed.")
        return
    if not withdraw:
        stored_folder(store, found)  # a run whose inputs are lost could not be replayed
        print_warnings(
            f"Run {other.run_id} is final too, for the same entity and date."
            for other in all_runs(store)
            if other.run_id in finals and (other.entity, other.date) == (found.entity, found.date)
        )
    mark_run(store, found.run_id, not withdraw, note)
    database.synchronise(store, warn)
    print(f"Run {found.run_id} is {'no longer ' * withdraw}final.")


def prune(
    *,
    days: Annotated[float, Parameter(validator=validators.Number(gte=0, lte=36500))] = 30,
    dry_run: bool = False,
    home: HomeOption = None,
    json: JsonOption = False,
) -> None:
    """Free the cache. No stored run needs it.

    Parameters
    ----------
    days
        Keep what the runs of so many days used. What final runs used is always kept.
    dry_run
        Say what would go, and remove nothing.
    """
    from bilan.store import pruning
    from bilan.store.locks import once_alone
    from flows.cli.output import print_json

    store = _existing(home)
    with once_alone(store, lambda: print("Waiting for the commands that are using the cache...", file=sys.stderr)):
        result = pruning.prune(store, days, dry_run)
    if json:
        print_json(asdict(result))
    else:
        removed = f"{result.removed_files:,} files ({result.removed_bytes / 1e6:,.1f} MB)"
        kept = f"{result.kept_files:,} ({result.kept_bytes / 1e6:,.1f} MB)"
        print(f"{'Would remove' if dry_run else 'Removed'} {removed}. The cache keeps {kept}.")


def rebuild(*, home: HomeOption = None) -> None:
    """Make the database anew from the runs' files."""
    from bilan.store import database
    from flows.cli.output import warn

    store = _existing(home)
    database.rebuild(store, warn)
    print(f"Rebuilt {store.database}. Runs: {database.query(store, 'SELECT count(*) FROM runs')[1][0][0]}.")


def _existing(path: "Path | None") -> "Home":
    from bilan.store.home import Home

    home = Home.locate(path)
    if not home.exists():
        raise InputError([Problem(str(home.path), "this is not a home of bilan", "Name one with --home")])
    return home
