"""A figure's explanation: every step from it down to the projections and the input files."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from bilan.explain import balance_sheet, capital, defences, eurocroissance
from bilan.explain.derivation import Derivation, Recipes, derive, described
from bilan.explain.evidence import Evidence, NotKeptError
from bilan.explain.expression import Term
from bilan.explain.projections import derive_projected
from schemas.metrics import CATALOGUE, Metric
from schemas.problems import InputError, Problem, suggest

_ROUNDING = 1e-9  # of the largest amount in a formula, or of 1

RECIPES: Recipes = {
    r"(solvency_ratio)(.without_\w+)": lambda m, _, suffix: m(f"own_funds{suffix}") / m(f"scr{suffix}"),
    r"(\S+).without_\w+": lambda m, name: described(
        f"Made as `{name}` is, on a closing with that option switched off."
    ),
    "esg.(?:mean_reversion|rate_volatility)": lambda m: "As stated, or else fitted to the swaptions by least squares.",
    "esg.calibration_error": lambda m: "Over the quotes of the table `swaption_fit`.",
    r"esg.\w+": lambda m: described("As stated, or else from the market quotes or scenarios given.", m.setting("esg")),
    "volatility_adjustment.sensitivity_ratio": lambda m: (
        "As stated, or else the assets' fall over the best estimate's."
    ),
    "volatility_adjustment": lambda m: "The firm's own, or as stated, or else EIOPA's for the date.",
    **eurocroissance.RECIPES,
    **balance_sheet.RECIPES,
    **capital.RECIPES,
    **defences.RECIPES,
}


@dataclass(frozen=True)
class Step:
    """One value. `recomputed` is what its `formula` gives on its `inputs`, and `agrees` whether that is the stored value."""

    name: str
    kind: str
    value: Any
    label: str = ""
    unit: str | None = None
    standard_error: float | None = None
    reference: str = ""
    method: str = ""
    formula: str | None = None
    recomputed: float | None = None
    agrees: bool | None = None
    inputs: tuple[str, ...] = ()
    origin: str | None = None
    task: str | None = None
    files: tuple[str, ...] = ()


@dataclass(frozen=True)
class Explanation:
    """`steps` are by name, the metric's first. `files` are the inputs behind them, and `tasks` their tasks' cache keys."""

    run_id: str
    metric: str
    steps: dict[str, Step]
    files: dict[str, dict[str, str]]
    tasks: dict[str, str]

    @property
    def disagreements(self) -> list[Step]:
        return [step for step in self.steps.values() if step.agrees is False]

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(map(asdict, self.steps.values())).set_index("name")

    def document(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "run_id": self.run_id,
            "metric": self.metric,
            "value": self.steps[self.metric].value,
            "steps": [asdict(step) for step in self.steps.values()],
            "files": self.files,
            "tasks": self.tasks,
        }


def explain(evidence: Evidence, metric: str) -> Explanation:
    run = evidence.run
    if not evidence.has(metric):
        known = metric in CATALOGUE
        message = f"run {run.run_id} does not define `{metric}`" if known else f"there is no metric `{metric}`"
        endings = [name for name in run.metrics if name.endswith((f".{metric}", f"_{metric}"))][:4]
        remedy = (
            f"Did you mean {' or '.join(f'`{name}`' for name in endings)}?" if endings else suggest(metric, run.metrics)
        )
        remedy = remedy if remedy.endswith("?") and not known else "`bilan show --all` lists the run's metrics"
        raise InputError([Problem("METRIC", message, remedy)])
    steps: dict[str, Step] = {}
    waiting = list(evidence(metric).terms)
    for term in waiting:
        if term.name not in steps:
            derivation = _derivation(evidence, term)
            steps[term.name] = _step(evidence, term, derivation)
            waiting.extend(derivation.terms)
    kinds = {"settings", *(kind for step in steps.values() for kind in step.files)}
    tasks = {step.task: evidence.key_of(step.task) for step in steps.values() if step.task}
    return Explanation(
        run.run_id, metric, steps, {kind: run.inputs[kind] for kind in run.inputs if kind in kinds}, tasks
    )


def _derivation(evidence: Evidence, term: Term) -> Derivation:
    try:
        if term.kind == "projection":
            return derive_projected(evidence, term)
        return derive(RECIPES, evidence, term.name) if term.kind == "metric" else Derivation()
    except NotKeptError as error:
        return Derivation(
            f"The run does not keep `{error}`, which the formula needs. Close the folder again to see it."
        )


def _step(evidence: Evidence, term: Term, derivation: Derivation) -> Step:
    formula, task = derivation.formula, evidence.task_of(term)
    metric = CATALOGUE.get(term.name) if term.kind == "metric" else None
    if term.kind == "projection":
        metric = Metric(term.name, "", "", unit="rate" if term.name.endswith(".leakage") else "amount")
    agrees = None
    if formula is not None:
        scale = max((abs(each.value) for each in formula.terms if isinstance(each.value, float)), default=0.0)
        if metric and metric.unit != "amount":
            scale = abs(term.value)
        agrees = math.isclose(formula.value, term.value, abs_tol=_ROUNDING * max(scale, 1.0))
    return Step(
        name=term.name,
        kind=term.kind,
        value=term.value,
        label=metric.english if metric else "",
        unit=metric.unit if metric else None,
        standard_error=evidence.run.standard_errors.get(term.name),
        reference=metric.reference if metric else "",
        method=derivation.method,
        formula=formula.text if formula else None,
        recomputed=formula.value if formula else None,
        agrees=agrees,
        inputs=tuple(each.name for each in derivation.terms),
        origin=term.origin,
        task=task,
        files=tuple(sorted(evidence.files_behind(task))) if task else (),
    )
