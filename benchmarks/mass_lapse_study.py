"""Runs the campaigns of the two mass-lapse examples, and prints our figures beside the study's as Markdown tables."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from bilan.examples.folders import write_example

Metrics = dict[str, float]
EXAMPLES = ("resilient", "constrained")


def study_ratio(m: Metrics) -> float:
    """The study's simpler ratio, from our figures.

    Profits are untaxed, 70% of the PPB is added to own funds, and operational risk is on the whole best estimate.
    """
    equity = m["assets.invested"] - m["assets.projected"]
    own_funds = (
        m["pvfp"] + m["pv_tax"] + m.get("treaty.ceded_be", 0.0) - m["risk_margin"] + equity + 0.7 * m["statutory.ppb"]
    )
    operational = min(0.3 * m["bscr.gross"], 0.0045 * m["be"])
    return own_funds / (m["bscr.net"] + operational + m["scr.adjustment.deferred_tax"])


# Each row's figure from our metrics, then as published for the resilient and the constrained insurer.
CENTRAL: dict[str, tuple[Callable[[Metrics], float], float, float]] = {
    "Best estimate": (lambda m: m["be"], 86_042_666, 84_541_628),
    "Future profits before tax": (lambda m: m["pvfp"] + m["pv_tax"], 4_973_611, 4_050_495),
    "Market risk, net": (lambda m: m["scr.market.net"], 3_212_976, 4_056_025),
    "Default risk": (lambda m: m["scr.default.net"], 18_345, 18_345),
    "Life risk, net": (lambda m: m["scr.life.net"], 1_956_595, 2_058_544),
    "Basic SCR, net": (lambda m: m["bscr.net"], 4_164_430, 4_992_005),
    "Operational risk": (lambda m: m["scr.operational"], 386_732, 380_011),
    "Deferred-tax adjustment": (lambda m: m["scr.adjustment.deferred_tax"], -134_417, -830_578),
    "SCR": (lambda m: m["scr"], 4_416_745, 4_541_438),
    "Risk margin": (lambda m: m["risk_margin"], 1_734_536, 1_663_919),
    "Own funds": (lambda m: m["own_funds"], 7_770_824, 6_918_326),
    "Rise in lapses": (lambda m: m["scr.life.lapse.up.net"], 752_562, 768_110),
    "Fall in lapses": (lambda m: m["scr.life.lapse.down.net"], 75_636, 73_599),
    "Mass lapse": (lambda m: m["scr.life.lapse.mass.net"], 1_513_162, 1_669_553),
    "Best estimate at a 19% mass lapse": (lambda m: m["treaty.be_at_attachment"], 86_611_096, 85_194_342),
    "Best estimate at a 40% mass lapse": (lambda m: m["treaty.be_at_detachment"], 87_503_975, 86_155_085),
    "Treaty capacity": (lambda m: m["treaty.capacity"], 910_000, 960_000),
    "Treaty premium": (lambda m: m["treaty.premium"], 20_930, 22_080),
}

# As published: the ratio, the mass-lapse SCR and the liquidity position, with no defence, the treaty and the repo.
DEFENCES = {
    ("resilient", "none"): (
        (1.7594, 1_513_162, 1_274_353),
        (1.9280, 826_775, 1_253_971),
        (1.7669, 1_419_054, 1_274_353),
    ),
    ("resilient", "eiopa-2024"): (
        (1.4271, 1_047_800, 166_148),
        (1.5045, 377_726, 143_395),
        (1.4196, 1_007_070, 644_129),
    ),
    ("constrained", "none"): ((1.5234, 1_669_553, 897_972), (1.6620, 950_749, 876_220), (1.5263, 1_611_466, 897_972)),
    ("constrained", "eiopa-2024"): (
        (1.0076, 1_390_562, -600_069),
        (1.0800, 685_722, -624_672),
        (1.0288, 1_211_324, 86_898),
    ),
}

# As published: the ratio.
SENSITIVITIES = {
    "resilient": {
        "treaty": 1.9280,
        "4 years of cover": 1.9399,
        "10 years of cover": 1.9850,
        "attachment 17%": 1.9435,
        "attachment 21%": 1.9068,
        "reinsurer BBB": 1.9225,
        "repo": 1.7669,
        "repo from a need of 5%": 1.7801,
        "repo from a need of 10%": 1.7241,
    },
    "constrained": {
        "attachment 17%": 1.6685,
        "treaty": 1.6620,
        "attachment 21%": 1.6388,
        "repo from any loss": 1.5230,
        "repo": 1.5263,
        "repo from a loss of 5%": 1.5364,
    },
}


def run_campaigns(scratch: Path, example: str) -> dict[str, Metrics]:
    write_example(example, scratch / example)
    cases = {}
    for name in ("central", "defences", "sensitivities"):
        arguments = ["campaign", str(scratch / example / f"{name}.toml"), "--json", "--home", str(scratch / "home")]
        command = [sys.executable, "-c", "from flows.cli.main import main; main()", *arguments]
        output = subprocess.run(command, capture_output=True, check=True).stdout
        cases |= {case["name"]: case["metrics"] for case in json.loads(output)["cases"]}
    return cases


def print_table(header: str, rows: Iterable[Iterable[str]]) -> None:
    print(f"| {header} |\n|---{'|---:' * header.count('|')}|")
    print("".join(f"| {' | '.join(row)} |\n" for row in rows))


def thousands(*amounts: float) -> list[str]:
    return [f"{amount / 1000:z,.0f}" for amount in amounts]


def ratios(metrics: Metrics, published: float) -> list[str]:
    return [f"{ratio:.1%}" for ratio in (metrics["solvency_ratio"], study_ratio(metrics), published)]


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        cases = {example: run_campaigns(Path(scratch), example) for example in EXAMPLES}
    first, second = (cases[example]["with the treaty"] | cases[example]["central"] for example in EXAMPLES)
    print_table(
        "EUR thousand | Resilient | Study | Constrained | Study",
        ([label, *thousands(ours(first), one, ours(second), other)] for label, (ours, one, other) in CENTRAL.items()),
    )
    rows = []
    for (example, stress), published in DEFENCES.items():
        for defence, (ratio, mass_lapse, position) in zip(("none", "treaty", "repo"), published, strict=True):
            flags = (f"{name}.enabled={str(name == defence).lower()}" for name in ("repo", "treaty"))
            m = cases[example][", ".join((f"stress={stress}", *flags))]
            amounts = thousands(
                m["scr.life.lapse.mass.net"], mass_lapse, m["liquidity.position"], position, m["liquidity.bond_sales"]
            )
            rows.append(
                [f"{example}, {'central' if stress == 'none' else 'stressed'}, {defence}", *ratios(m, ratio), *amounts]
            )
    print_table(
        "Case and defence | Ratio | On the study's terms | Study | Mass lapse | Study | Position | Study | Bonds sold",
        rows,
    )
    print_table(
        "Sensitivity | Ratio | On the study's terms | Study | SCR | Risk margin | Default risk",
        (
            [f"{example}, {name}", *ratios(m, ratio), *thousands(m["scr"], m["risk_margin"], m["scr.default.net"])]
            for example, published_ratios in SENSITIVITIES.items()
            for name, ratio in published_ratios.items()
            for m in [cases[example][name]]
        ),
    )


if __name__ == "__main__":
    main()
