"""What a flow run shows under Artifacts in Prefect's UI."""

import re
from collections.abc import Iterable

from prefect.artifacts import create_markdown_artifact, create_table_artifact

from bilan.report.terminal import formatted
from bilan.store.campaigns import CampaignResult
from bilan.store.home import Home
from bilan.store.records import read_table
from bilan.store.runs import Run
from schemas.metrics import CATALOGUE, LIFE_RISKS, MARKET_RISKS

_HEADLINES = ("solvency_ratio", "own_funds", "scr", "mcr_ratio", "mcr", "assets", "be", "risk_margin")
# The UI shows ten rows at a time, so the totals come first.
_CHARGES = (
    "scr",
    "scr.operational",
    "scr.adjustment.technical_provisions",
    "scr.adjustment.deferred_tax",
    "bscr",
    "scr.market",
    "scr.life",
    "scr.default",
    *(f"scr.market.{risk}" for risk in MARKET_RISKS),
    *(f"scr.life.{risk}" for risk in LIFE_RISKS),
)


def publish_run(home: Home, run: Run) -> None:
    title = _text(f"{run.entity}, {run.date}")
    create_markdown_artifact(_summary(run, title), "closing-summary", f"Summary of {title}")
    create_table_artifact([_charge(run, name) for name in _CHARGES], "closing-scr", f"SCR of {title}")
    checks = read_table(home.runs / run.run_id / "data_quality.parquet")
    rows = checks.sort_values("failed", ascending=False, kind="stable").to_dict("records")
    description = f"Data quality of {title}: {(checks['failed'] > 0).sum()} of {len(checks)} checks warned"
    create_table_artifact(rows, "closing-data-quality", description)


def publish_campaign(result: CampaignResult) -> None:
    rows = [
        {
            "case": case.name,
            **{CATALOGUE[name].english: formatted(name, case.metrics.get(name)) for name in result.shown},
            "run": case.run_id or f"failed: {case.error}",
        }
        for case in result.cases
    ]
    finding = f": {_text(result.search['summary'])}" if result.search else ""
    create_table_artifact(rows, "campaign-cases", f"Campaign {result.campaign_id}{finding}")


def _summary(run: Run, title: str) -> str:
    stress = "" if run.settings["stress"] == "none" else f", under the stress {_text(run.settings['stress'])}"
    rows = [
        (CATALOGUE[name].english, formatted(name, run.metrics[name]), formatted(name, run.standard_errors[name]))
        for name in _HEADLINES
        if name in run.metrics
    ]
    return "\n".join(
        [
            f"## {title}\n",
            f"Run `{run.run_id}`, on the {run.rules} rules{stress}. "
            f"{len(run.tasks['ran'])} tasks ran, and {len(run.tasks['cached'])} came from the cache.\n",
            *map(_row, [("Figure", "Value", "Standard error"), ("---", "--:", "--:"), *rows]),
            *(["\n### Warnings\n"] if run.warnings else []),
            *(f"- {_text(warning)}" for warning in run.warnings),
        ]
    )


def _charge(run: Run, name: str) -> dict[str, str]:
    """Net and gross of the loss-absorbing capacity of the technical provisions, where a charge has both."""
    net, gross = (f"{name}.net", f"{name}.gross") if f"{name}.net" in CATALOGUE else (name, None)
    return {
        "Risk": CATALOGUE[net].english,
        "Net": formatted(net, run.metrics.get(net)),
        "Gross": formatted(gross, run.metrics.get(gross)) if gross else "",
        "Standard error": formatted(net, run.standard_errors.get(net)),
    }


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _text(text: str) -> str:
    """Users' text stays text in Markdown."""
    return re.sub(r"([\\`*_\[\]<>|#!&~])", r"\\\1", " ".join(text.split()))
