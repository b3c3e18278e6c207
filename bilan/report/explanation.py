"""An explanation, laid out for a terminal as a working paper: a paragraph per figure, then one per projection."""

import json
from collections.abc import Iterator

from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from bilan.explain.explanation import Explanation, Step
from bilan.report.terminal import in_unit, rows_table

_LONGEST_VALUE = 300  # characters of a matrix or a section. `--json` has them whole.
_LOSSES = (
    "In a shocked projection, net_loss is the fall in assets less the fall in be, against the central one. "
    "gross_loss adds the fall in fdb, which it holds at its central value."
)
_LEGEND = (
    "A figure that is 0 is opened only when asked for by name. ± is one standard error. Art. is an article of Delegated "
    "Regulation (EU) 2015/35, Dir. of Directive 2009/138/EC, and A or R of the Code des assurances."
)


def working_paper(explanation: Explanation, depth: int | None = None) -> Group:
    steps = explanation.steps
    shown = list(_reached(explanation, depth))
    parts = [_figure(step, steps) for step in shown if step.kind == "metric"]
    origins = sorted({step.origin for step in shown if step.origin}, key=lambda name: (name != "central", name))
    parts += [_projection(name, steps) for name in origins]
    files = [(kind, entry["file"], entry["sha256"]) for kind, entry in explanation.files.items()]
    checked = sum(step.agrees is not None for step in steps.values())
    verdict = (
        f"Run {explanation.run_id}: {checked} formulas worked out again, {len(explanation.disagreements)} at odds."
    )
    notes: list[RenderableType] = [Text(_LOSSES), ""] if len(origins) > 1 else []
    return Group(
        *parts, *notes, rows_table(["input", "file", "SHA-256"], files), "", Text(verdict), Text(_LEGEND, "dim")
    )


def _reached(explanation: Explanation, depth: int | None) -> Iterator[Step]:
    """Depth first, so that a figure's parts follow it."""
    steps, levels = explanation.steps, {explanation.metric: 0}
    waiting = [explanation.metric]
    for name in waiting:
        for below in steps[name].inputs if levels[name] != depth else ():
            if below not in levels and (steps[below].value or steps[below].agrees is False):
                levels[below] = levels[name] + 1
                waiting.append(below)

    def walk(name: str) -> Iterator[Step]:
        level = levels.pop(name)
        yield steps[name]
        for below in steps[name].inputs:
            if levels.get(below) == level + 1:
                yield from walk(below)

    return walk(explanation.metric)


def _figure(step: Step, steps: dict[str, Step]) -> RenderableType:
    head = Text.assemble((step.name, "bold"), " = ", (_value(step), "bold cyan"))
    if step.standard_error and step.unit and (error := in_unit(step.unit, step.standard_error)).strip("0.%"):
        head.append(f" ± {error}", style="dim")
    head.append(f"   {step.label}" + f" [{step.reference}]" * bool(step.reference))
    lines = [Text(f"= {step.formula}", "green" if step.agrees else "red")] * bool(step.formula)
    if step.agrees is False:
        lines.append(Text(f"This gives {step.recomputed!r}, and the run holds {step.value!r}.", "bold red"))
    lines += [Text(step.method)] * bool(step.method) + [_task(step)] * bool(step.task and not step.formula)
    return _paragraph(head, lines, [(name, steps[name]) for name in step.inputs])


def _projection(name: str, steps: dict[str, Step]) -> RenderableType:
    own = [step for step in steps.values() if step.origin == name]
    given = dict.fromkeys(each for step in own for each in step.inputs if not steps[each].origin)
    methods = [step.method for step in own if step.method and (name == "central" or step.name.endswith("net_loss"))]
    lines = [Text(" ".join(methods))] * bool(methods) + [_task(own[0])] * bool(own[0].task)
    values = [(step.name.rpartition(".")[2], step) for step in own]
    inputs = [(each, steps[each]) for each in given if steps[each].value is not None]
    return _paragraph(Text(f"projection[{name}]", "bold"), lines, values + inputs)


def _task(step: Step) -> Text:
    return Text(f"Task {step.task}, from {', '.join((*step.files, 'settings'))}.", "dim")


def _paragraph(head: Text, lines: list[Text], values: list[tuple[str, Step]]) -> RenderableType:
    table = Table.grid(padding=(0, 2))
    table.add_column(min_width=44, overflow="fold")
    table.add_column(overflow="fold")
    for name, step in values:
        table.add_row(Text(name), Text(_value(step).rjust(14)))
    return Group(head, Padding(Group(*lines, Padding(table, (0, 0, 0, 2), expand=False)), (0, 0, 1, 2), expand=False))


def _value(step: Step) -> str:
    if step.unit:
        return in_unit(step.unit, step.value)
    value = [round(item) for item in step.value] if step.kind == "series" else step.value
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}..."
