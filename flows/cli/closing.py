"""Commands that run closings."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from flows.cli.options import FolderArgument, HomeOption, JsonOption, SetOption, ThreadsOption, parse_changes
from schemas.problems import ClosingError

if TYPE_CHECKING:
    from bilan.store.home import Home


def demo(
    *, set_: SetOption = None, home: HomeOption = None, threads: ThreadsOption = None, json: JsonOption = False
) -> None:
    """Close the `resilient` example, and say where its inputs and results are."""
    from bilan.examples.folders import write_example
    from bilan.store.home import Home
    from flows.cli.output import console

    store = Home.locate(home)
    folder = store.path / "demo"
    if not folder.exists():
        write_example("resilient", folder)
    _close(folder, parse_changes(set_), store, threads, json)
    console(stderr=json).print(
        f"Inputs:  {folder}\nResults: {store.database}\n"
        "Next:    `bilan init my-closing` writes a folder to edit, and `bilan close my-closing` runs it.",
        soft_wrap=True,
    )


def close(
    folder: FolderArgument,
    /,
    *,
    set_: SetOption = None,
    home: HomeOption = None,
    threads: ThreadsOption = None,
    json: JsonOption = False,
) -> None:
    """Run a closing. Whatever has not changed since an earlier one comes from the cache."""
    from bilan.store.home import Home

    _close(folder, parse_changes(set_), Home.locate(home), threads, json)


def campaign(
    file: Path, /, *, home: HomeOption = None, threads: ThreadsOption = None, json: JsonOption = False
) -> None:
    """Run every case of a campaign, and compare them.

    Parameters
    ----------
    file
        The campaign file.
    """
    from bilan.store.home import Home
    from flows.cli.output import console, print_json, print_warnings
    from flows.cli.session import flow_session

    store = Home.locate(home)
    with flow_session(store):
        from bilan.report import comparison
        from flows import campaign as module
        from flows.local import run_locally

        result = run_locally(module.campaign, threads, file=str(file), home=str(store.path))
    if json:
        print_json(result.document())
    else:
        console().print(comparison.summary(result))
    print_warnings(comparison.warnings(result))
    if failed := [case for case in result.cases if case.error]:
        raise ClosingError("\n".join(f"the case `{case.name}` failed: {case.error}" for case in failed))


def _close(folder: Path, changes: dict[str, Any], home: "Home", threads: int | None, json: bool) -> None:
    from flows.cli.results import print_run
    from flows.cli.session import flow_session

    with flow_session(home):
        from flows.closing import closing
        from flows.local import run_locally

        run = run_locally(closing, threads, folder=str(folder), changes=changes, home=str(home.path))
    print_run(run, json)
