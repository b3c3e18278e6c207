"""Commands that run closings."""

from pathlib import Path
from typing import TYPE_CHECKING

from flows.cli.options import (
    DaskOption,
    FolderArgument,
    HomeOption,
    JsonOption,
    LanguageOption,
    SetOption,
    ThreadsOption,
    parse_changes,
)
from flows.cli.report import print_report
from schemas.problems import ClosingError

if TYPE_CHECKING:
    from bilan.report.board.words import Language
    from flows.orchestration.site import Site

_QUICKLY_READ = 200_000  # bytes


def demo(
    *,
    set_: SetOption = None,
    lang: LanguageOption = "en",
    home: HomeOption = None,
    threads: ThreadsOption = None,
    json: JsonOption = False,
) -> None:
    """Close the `resilient` example, and say where its inputs and results are."""
    from bilan.examples.folders import write_example
    from flows.cli.output import command_line, console
    from flows.orchestration.site import Site

    site = Site.locate(home, threads)
    folder = site.home.path / "demo"
    if not folder.exists():
        write_example("resilient", folder)
    _close(folder, set_ or [], site, lang, json)
    console(stderr=json).print(
        f"Inputs:  {folder}\nResults: {site.home.database}\n"
        f"Next:    `{command_line('init', 'my-closing')}` writes a folder to edit, "
        f"and `{command_line('close', 'my-closing')}` runs it.",
        soft_wrap=True,
    )


def close(
    folder: FolderArgument,
    /,
    *,
    set_: SetOption = None,
    lang: LanguageOption = "en",
    home: HomeOption = None,
    threads: ThreadsOption = None,
    dask: DaskOption = None,
    json: JsonOption = False,
) -> None:
    """Run a closing. Whatever has not changed since an earlier one comes from the cache."""
    from flows.orchestration.site import Site

    _close(folder, set_ or [], Site.locate(home, threads, dask), lang, json)


def campaign(
    file: Path,
    /,
    *,
    lang: LanguageOption = "en",
    home: HomeOption = None,
    threads: ThreadsOption = None,
    dask: DaskOption = None,
    json: JsonOption = False,
) -> None:
    """Run every case of a campaign, and compare them.

    Parameters
    ----------
    file
        The campaign file.
    """
    from flows.cli.output import console, print_json, print_warnings
    from flows.cli.session import flow_session
    from flows.orchestration.site import Site

    def check() -> None:
        from bilan.readers.campaign import read_campaign

        read_campaign(file)

    site = Site.locate(home, threads, dask)
    with flow_session(site, check):
        from bilan.report import comparison
        from flows.orchestration import campaign as module

        result = module.campaign(str(file.absolute()), lang)
    if json:
        print_json(result.document())
    else:
        console().print(comparison.summary(result))
    print_warnings(comparison.warnings(result))
    print_report(site.home, result.campaign_id, json)
    if failed := [case for case in result.cases if case.error]:
        raise ClosingError("\n".join(f"the case `{case.name}` failed: {case.error}" for case in failed))


def _close(folder: Path, changes: list[str], site: "Site", language: "Language", json: bool) -> None:
    from flows.cli.results import print_run
    from flows.cli.session import flow_session

    with flow_session(site, lambda: _refuse_early(folder, changes)):
        from flows.orchestration.closing import closing

        run = closing(str(folder.absolute()), changes=changes, language=language)
    print_run(run, json)
    print_report(site.home, run.run_id, json)


def _refuse_early(path: Path, changes: list[str]) -> None:
    """If the settings or a small file are wrong, list every problem now. The rest is the flow's to find."""
    from bilan.readers.folder import Folder, read_input

    folder = Folder.open(path, parse_changes(changes))
    small = {kind: source for kind, source in folder.sources.items() if len(source.content) < _QUICKLY_READ}
    if not folder.settings.is_valid or not all(read_input(kind, source).is_valid for kind, source in small.items()):
        from bilan.readers.validation import validate_folder

        validate_folder(folder).raise_errors()
