"""Commands that read stored runs."""

from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from flows.cli.options import HomeOption, JsonOption, RunArgument

if TYPE_CHECKING:
    from bilan.store.runs import Run

_HEADLINES = ("be", "own_funds", "scr", "solvency_ratio")


def runs(*, home: HomeOption = None, json: JsonOption = False) -> None:
    """List the runs, the newest first."""
    from bilan.report.terminal import formatted, rows_table
    from bilan.store.home import Home
    from bilan.store.marks import final_runs
    from bilan.store.runs import all_runs
    from flows.cli.output import console, print_json

    store = Home.locate(home)
    found, finals = all_runs(store), final_runs(store)
    if json:
        fields = ("run_id", "created_at", "entity", "date", "rules", "folder")
        print_json(
            [
                {
                    **{name: getattr(run, name) for name in fields},
                    **{name: run.metrics.get(name) for name in _HEADLINES},
                    "final": run.run_id in finals,
                    "projected_by": run.projected_by,
                }
                for run in found
            ]
        )
    elif found:
        rows = [
            (
                run.run_id,
                run.created_at[:16].replace("T", " "),
                run.entity,
                run.date,
                run.rules,
                *(formatted(name, run.metrics.get(name)) for name in _HEADLINES[2:]),
                " ".join(["projected"] * bool(run.projected_by) + ["final"] * (run.run_id in finals)),
            )
            for run in found
        ]
        console().print(rows_table(["run", "made (UTC)", "entity", "closing", "rules", "SCR", "ratio", ""], rows))
    else:
        print(f"There are no runs in {store.path}.")


def show(
    run: RunArgument = "latest",
    /,
    *,
    all_: Annotated[bool, Parameter(name="--all", help="List every metric by name.")] = False,
    home: HomeOption = None,
    json: JsonOption = False,
) -> None:
    """Print one run."""
    from bilan.store.home import Home
    from bilan.store.marks import final_runs
    from bilan.store.runs import find_run

    store = Home.locate(home)
    found = find_run(store, run)
    print_run(found, json, all_)
    if not json and (mark := final_runs(store).get(found.run_id)):
        print(f"Marked final by {mark.marked_by} on {mark.marked_at[:10]}. {mark.note}".strip())


def sql(
    query: Annotated[str, Parameter(help="One SELECT statement.")],
    /,
    *,
    home: HomeOption = None,
    json: JsonOption = False,
) -> None:
    """Query the results, read-only."""
    from bilan.report.terminal import rows_table
    from bilan.store import database
    from bilan.store.home import Home
    from flows.cli.output import console, print_json, warn

    columns, rows = database.query(Home.locate(home), query, warn)
    if json:
        keys = [
            f"{name}_{columns[:index].count(name)}" if name in columns[:index] else name
            for index, name in enumerate(columns)
        ]
        print_json([dict(zip(keys, row, strict=True)) for row in rows])
    else:
        console().print(rows_table(columns, rows))


def print_run(run: "Run", json: bool, every_metric: bool = False) -> None:
    from bilan.report import terminal
    from flows.cli.output import console, print_json, print_warnings

    if json:
        print_json(run.summary())
    else:
        console().print(terminal.all_metrics(run) if every_metric else terminal.summary(run))
    print_warnings(run.warnings)
