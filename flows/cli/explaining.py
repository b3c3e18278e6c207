"""Commands that say how a figure was made, and why it moved."""

from typing import Annotated

from cyclopts import Parameter, validators

from bilan.store.destinations import REPORT_SUFFIXES, check_destination
from bilan.store.home import Home
from flows.cli.options import HomeOption, JsonOption, LanguageOption, OutOption, RunArgument, ThreadsOption
from schemas.problems import ClosingError


def explain(
    run: RunArgument,
    metric: Annotated[str, Parameter(help="A metric's name, as `bilan show --all` lists them.")] = "solvency_ratio",
    /,
    *,
    depth: Annotated[
        int | None, Parameter(help="Levels to show. Default: all.", validator=validators.Number(gte=0))
    ] = None,
    home: HomeOption = None,
    json: JsonOption = False,
) -> None:
    """Show how a figure was made: its formula, its article and its inputs, down to the projections and files."""
    from bilan.report.explanation import working_paper
    from bilan.results import load
    from flows.cli.output import console, print_json

    explanation = load(run, home).explain(metric)
    if json:
        print_json(explanation.document())
    else:
        console().print(working_paper(explanation, depth))
    if names := [step.name for step in explanation.disagreements]:
        raise ClosingError(
            f"Today's formulas do not give back {', '.join(names)}. The run was edited, or another version made it."
        )


def diff(
    first: RunArgument,
    last: RunArgument,
    /,
    *,
    out: OutOption = None,
    lang: LanguageOption = "en",
    home: HomeOption = None,
    threads: ThreadsOption = None,
    json: JsonOption = False,
) -> None:
    """Show what changed between two runs, and what each group of changes did to own funds, the SCR and the ratio."""
    from bilan.results import load
    from flows.cli.output import console, print_json

    if out:
        check_destination(Home.locate(home), out, *REPORT_SUFFIXES)
    results = load(first, home), load(last, home)

    from bilan.report.changes import summary
    from flows.changes import analyse

    analysis = analyse(*results, threads, lambda name: console(stderr=True).print(f"Closing {name}..."))
    if json:
        print_json(analysis.document())
    else:
        console().print(summary(analysis))
    if out:
        from bilan.report.board.analysis_of_change import analysis_report
        from bilan.report.board.files import write

        write(analysis_report(analysis), out, lang)
        console(stderr=json).print(f"Wrote the analysis to {out}.", soft_wrap=True)
