"""A campaign laid out for a terminal."""

from rich.console import Group
from rich.text import Text

from bilan.campaigns.cases import CaseResult
from bilan.report.terminal import formatted, rows_table
from bilan.store.campaigns import CampaignResult
from schemas.metrics import CATALOGUE


def summary(result: CampaignResult) -> Group:
    """Cases are listed apart, since their names leave no room for figures. Under each metric go its differences."""
    names = rows_table(["#", "case", "run"], [(n, case.name, case.run_id) for n, case in enumerate(result.cases, 1)])
    rows = [
        (number, *(_cell(case, name, case.name == result.base) for name in result.shown))
        for number, case in enumerate(result.cases, 1)
    ]
    table = rows_table(["#", *(CATALOGUE[name].english for name in result.shown)], rows)
    for column in table.columns[1:]:
        column.justify = "right"
    reused = sum(case.cached for case in result.cases)
    footer = f"Campaign {result.campaign_id}: {len(result.cases)} cases, {reused} already run. "
    footer += f"Differences are from `{result.base}`, ± one standard error."
    if any(case.interactions for case in result.cases):
        footer += " `joint` is the interaction: that difference less the sum of each change's own."
    finding = [Text(result.search["summary"], style="bold"), Text()] if result.search else []
    return Group("", names, "", table, "", *finding, Text(footer, style="dim"))


def warnings(result: CampaignResult) -> list[str]:
    """Those that every case has, once, and a count of the cases that have others."""
    closed = [case for case in result.cases if not case.error]
    common = [text for text in (closed[0].warnings if closed else ()) if all(text in case.warnings for case in closed)]
    others = sum(len(case.warnings) > len(common) for case in closed)
    return common + [f"{others} of the cases have further warnings, which `bilan show RUN` lists."] * (others > 0)


def _cell(case: CaseResult, name: str, is_base: bool) -> str:
    if case.error:
        return "failed"
    value = formatted(name, case.metrics.get(name))
    if is_base or name not in case.differences:
        return value
    lines = [value, _signed(name, case.differences, case.difference_errors)]
    if name in case.interactions:
        lines.append(f"joint {_signed(name, case.interactions, case.interaction_errors)}")
    return "\n".join(lines)


def _signed(name: str, values: dict[str, float], errors: dict[str, float]) -> str:
    value = formatted(name, values[name])
    return f"{value if value.startswith('-') else '+' + value} ± {formatted(name, errors[name])}"
