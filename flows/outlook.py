"""The projected solvency: close, roll a year, write the next closing folder, and close that."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from bilan.campaigns.cases import CaseResult, Variant
from bilan.estimates import ratio
from bilan.outlook.carried import carried_settings
from bilan.outlook.figures import year_end_figures
from bilan.outlook.plan import Year
from bilan.outlook.roll import Rolled
from bilan.outlook.scope import refusals
from bilan.outlook.shareholder import Cover
from bilan.readers.campaign import Plan
from bilan.readers.folder import Folder
from bilan.readers.outlook import read_outlook
from bilan.readers.source import Reading
from bilan.store.cache import Cache, healing
from bilan.store.home import Home
from bilan.store.records import new_id
from bilan.store.rolled_folder import Draft
from bilan.store.runs import ROLLED, load_figures
from bilan.store.studies import Study
from flows import preparation
from flows.campaign import Submit
from flows.cases import Case, Cases
from flows.closing import CODE
from flows.graph import Graph
from schemas.outlook import Outlook
from schemas.problems import ClosingError, InputError, Problem
from tasks import outlook as steps
from tasks.step import Outcome
from tasks.study import record_study

_NO_STRESS = {"stress": "none", "stress_scale": 1.0, "shock": None}


@dataclass
class Trajectory:
    """One case, as far as it has come. `figures` are each year's values and standard errors by name."""

    name: str
    years: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    outcomes: list[Outcome] = field(default_factory=list)
    error: str | None = None

    def add(self, home: Home, folder: Folder, closed: CaseResult, rolled: Rolled | None) -> None:
        figures, date = year_end_figures(load_figures(home, str(closed.run_id))), folder.settings.valid().date
        self.years.append(
            {
                "year": len(self.years),
                "date": date.isoformat(),
                "run_id": closed.run_id,
                "folder": str(folder.path),
                "cached": closed.cached,
                "metrics": closed.metrics
                | {name: float(figure.value) for name, figure in figures.items()}
                | (rolled.figures if rolled else {}),
                "standard_errors": {name: float(figure.standard_error) for name, figure in figures.items()},
            }
        )
        # A warning that only repeats an earlier year's, with other numbers, is left to that year's run.
        for text in (*(rolled.warnings if rolled else ()), *closed.warnings):
            if _wording(text) not in {_wording(known.partition(": ")[2]) for known in self.warnings}:
                self.warnings.append(f"{date}: {text}")


def _wording(warning: str) -> str:
    return re.sub(r"^\S+, (row \d+, )?| \(and on \d+ more\)|[-\d.,]", "", warning)


def run_outlook(path: Path, changes: Mapping[str, Any], home: Home, threads: int, submit: Submit) -> Study:
    """`path` is a closing folder, or a campaign file whose every case is projected."""
    plan, study_id = read_outlook(path, changes), new_id()
    submit("validate.cases", partial(_validate, plan, home))()
    cases = []
    for number, variant in enumerate(plan.variants, start=1):
        folders = home.path / ROLLED / study_id / (f"case-{number}" if len(plan.variants) > 1 else "")
        cases.append(case := Trajectory(variant.name))
        try:
            _Projector(home, threads, submit, folders).follow(case, plan.closing, plan.common | variant.settings)
        except (InputError, ClosingError) as error:  # the years already closed, and the other cases, still stand
            case.error = str(error)
    return _record(home, study_id, path, plan, cases)


def _validate(plan: Plan, home: Home) -> None:
    Cases(plan, home).validate()
    problems: list[Problem] = []
    for variant in plan.variants:
        graph = Graph(Cache(home.cache), 1)
        inputs = preparation.read(graph, Folder.open(plan.closing, plan.common | variant.settings))
        problems += refusals(inputs.settings, inputs.readings, graph.value(inputs.readings["model_points"]).valid())
    if problems:
        raise InputError(dict.fromkeys(problems))


@dataclass(frozen=True)
class _Projector:
    home: Home
    threads: int
    submit: Submit
    folders: Path

    def follow(self, case: Trajectory, closing: Path, changes: dict[str, Any]) -> None:
        folder = Folder.open(closing, changes)
        plan, original = folder.settings.valid().outlook, Draft.of(folder, changes)
        draft, rolled = original, None
        if plan.stress_year:
            folder = Folder.open(closing, changes | _NO_STRESS)
        for year in range(plan.years + 1):
            closed = self._run(f"year.{year}.{case.name}", partial(self._close, folder))
            case.add(self.home, folder, closed, rolled)
            if year < plan.years:
                work = partial(self._roll, folder, plan, year + 1, closed.metrics)
                rolled, carried, outcome = self._run(f"roll.{year + 1}.{case.name}", work)
                case.outcomes.append(replace(outcome, name=f"roll.{year + 1}.{case.name}"))
                draft = draft.rolled(rolled, carried)
                draft = draft.stressed_like(original) if plan.stress_year == year + 1 else draft
                draft.write(self.folders / str(rolled.date))
                folder = Folder.open(self.folders / str(rolled.date))

    def _run(self, name: str, work: Callable[[], Any]) -> Any:
        return self.submit(name, partial(healing, work))()

    def _roll(self, *arguments: Any) -> tuple[Rolled, dict[str, Any], Outcome]:
        return roll_folder(Graph(Cache(self.home.cache), self.threads), *arguments)

    def _close(self, folder: Folder) -> CaseResult:
        """A closing does not read `outlook`, so leaving it out lets every plan share its run."""
        cache, settings = Cache(self.home.cache), folder.settings.valid().model_copy(update={"outlook": Outlook()})
        sources = {kind: cache.put(source) for kind, source in folder.sources.items()}
        bare = replace(folder, settings=Reading(folder.settings.file, settings), sources={})
        closed = Case("", {}, bare, sources, self.home, self.threads, CODE).run()
        if closed.error:
            raise ClosingError(f"the closing of {settings.date}, in {folder.path}, failed: {closed.error}")
        return closed


def roll_folder(
    graph: Graph, folder: Folder, plan: Outlook, number: int, metrics: Mapping[str, float]
) -> tuple[Rolled, dict[str, Any], Outcome]:
    """Through year `number` of the plan, with the settings that the folder's `metrics` carry into the next one."""
    shared = preparation.prepare(graph, preparation.read(graph, folder))
    settings, readings = shared.inputs.settings, shared.inputs.readings
    year, treaty = Year.of(plan, number, settings.own_funds.foreseeable_dividends), settings.treaty
    rolled = graph.add(
        "roll",
        steps.roll,
        position=shared.start.position,
        scenarios=shared.scenarios,
        points=readings["model_points"],
        assets=readings["assets"],
        annuities=readings.get("annuities"),
        date=settings.date,
        year=year,
        cover=Cover(treaty, metrics["treaty.capacity"], metrics["treaty.premium"]) if treaty.enabled else None,
    )
    books = [graph.value(position).book for position in (shared.start.position, shared.unstressed)]
    stressed, before = ((book.lapses + book.partial_lapses).sum() for book in books)
    structure = graph.value(shared.curves["structure"])
    carried = carried_settings(settings, metrics, structure, year, float(ratio(stressed, before)) if before else 1.0)
    return graph.value(rolled), carried, graph.outcome(rolled)


def _record(home: Home, study_id: str, path: Path, plan: Plan, cases: list[Trajectory]) -> Study:
    folder = Folder.open(plan.closing, plan.common | plan.variants[0].settings)
    years = [{"case_name": case.name, **year} for case in cases for year in case.years]
    figures = [
        (year["case_name"], year["year"], name, value, year["standard_errors"].get(name, 0.0))
        for year in years
        for name, value in year["metrics"].items()
        if name in year["standard_errors"] or name.startswith("year.")
    ]
    if not years:
        raise ClosingError("\n".join(dict.fromkeys(str(case.error) for case in cases)))
    tables = {
        "years": pd.DataFrame(years)[["case_name", "year", "date", "run_id", "folder"]],
        "figures": pd.DataFrame(figures, columns=["case_name", "year", "name", "value", "standard_error"]),
    }
    documents = [_document(case, variant, plan) for case, variant in zip(cases, plan.variants, strict=True)]
    return record_study(
        home,
        "outlook",
        study_id,
        {"settings": folder.settings_file},
        tables,
        [outcome for case in cases for outcome in case.outcomes],
        title=folder.settings.valid().entity,
        file=str(path),
        settings={each["name"]: each["outlook"] for each in documents},
        summary={"cases": documents},
        warnings=list(dict.fromkeys(_labelled(case, text, cases) for case in cases for text in case.warnings)),
    )


def _labelled(case: Trajectory, warning: str, cases: list[Trajectory]) -> str:
    return warning if all(warning in other.warnings for other in cases) else f"{case.name}, {warning}"


def _document(case: Trajectory, variant: Variant, plan: Plan) -> dict[str, Any]:
    settings = Folder.open(plan.closing, plan.common | variant.settings).settings.valid()
    stressed = settings.stress != "none" or settings.shock is not None
    head = {"name": case.name, "stressed": stressed, "outlook": settings.outlook.model_dump(mode="json")}
    return head | {"years": case.years} | ({"error": case.error} if case.error else {})
