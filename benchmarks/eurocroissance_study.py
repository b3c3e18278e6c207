"""Runs the campaigns of the eurocroissance example, and prints our figures beside the study's as Markdown tables."""

import tempfile
from pathlib import Path

from benchmarks.mass_lapse_study import Metrics, print_table
from bilan.examples.folders import write_example
from flows import api

CAMPAIGNS = ("aligned", "dynamic", "fixed", "rules-of-2014", "forms", "terms")
OURS = (
    "scr.market.interest.up.net",
    "scr.market.equity.net",
    "scr.life.lapse.net",
    "bscr.net",
    "risk_margin",
    "scr",
    "eurocroissance.fees",
)

# As published for risk-neutral runs, in the order of OURS.
ALIGNED = {
    "actuarial 100% unit_value": (16930, 16607, 25279, 40697, 12993, 29470, 79611),
    "actuarial 80% unit_value": (13242, 26008, 31530, 49878, 15149, 35129, 78655),
    "actuarial 60% unit_value": (10566, 43219, 40145, 68381, 18191, 46280, 77462),
    "contractual 80% unit_value": (13142, 12984, 25998, 36252, 12620, 26469, 79462),
    "contractual 60% unit_value": (9779, 31335, 35261, 56758, 17108, 39620, 78046),
    "actuarial 100% guarantee": (9733, 11414, 20336, 30019, 10868, 22340, 79929),
    "actuarial 80% guarantee": (10102, 18531, 23412, 37566, 12135, 26935, 79921),
    "actuarial 60% guarantee": (12310, 32507, 28987, 53191, 14114, 36936, 78772),
    "contractual 80% guarantee": (8305, 10660, 22228, 31175, 11876, 23116, 79946),
    "contractual 60% guarantee": (5701, 26507, 31983, 50126, 15988, 35216, 78791),
    "actuarial 100% units": (15503, 18308, 23270, 39129, 12062, 28421, 79586),
    "actuarial 80% units": (12721, 23959, 29235, 45577, 13782, 32256, 78970),
    "actuarial 60% units": (10352, 42482, 40016, 68865, 18609, 47386, 77986),
    "contractual 80% units": (12832, 12713, 25617, 35818, 12597, 26205, 79767),
    "contractual 60% units": (9546, 30084, 34445, 53821, 16156, 37659, 78325),
}
DYNAMIC = {
    "actuarial 80% unit_value": (10640, 10469, 24091, 32780, 12182, 24175, 79816),
    "actuarial 60% unit_value": (8058, 5749, 21658, 26925, 10930, 20261, 80035),
    "contractual 80% unit_value": (13776, 13613, 24253, 36973, 12604, 26951, 79481),
    "contractual 60% unit_value": (8225, 10049, 22038, 30340, 11573, 22529, 79567),
    "actuarial 80% guarantee": (7118, 7992, 18260, 24881, 9804, 18908, 80239),
    "actuarial 60% guarantee": (5934, 6327, 16892, 20829, 8510, 16192, 80165),
    "contractual 80% guarantee": (8636, 11812, 21184, 30927, 11303, 22935, 79603),
    "contractual 60% guarantee": (10367, 8522, 21214, 29527, 11034, 21999, 79830),
    "actuarial 80% units": (10360, 11257, 22609, 31390, 11420, 23250, 80083),
    "actuarial 60% units": (8834, 7100, 22497, 29515, 11728, 21993, 79979),
    "contractual 80% units": (12889, 13504, 23227, 35497, 12154, 25970, 79549),
    "contractual 60% units": (8517, 9031, 21820, 28625, 10962, 21384, 79689),
}

# As published for the runs with a risk premium, in the order of ALIGNED: early surrenders and fees.
REAL_WORLD = (
    *((38.58, 81330), (37.18, 80827), (36.02, 81283), (38.16, 81128), (36.56, 81070)),
    *((38.41, 81507), (37.87, 81288), (36.98, 81558), (38.58, 80972), (37.64, 81173)),
    *((38.53, 81080), (37.03, 81473), (36.16, 81959), (38.07, 81419), (36.80, 81513)),
)
INJECTIONS = (6.45, 0.86, 43.28, 3092.83, 6039.39, 6928.48)
RULES_OF_2014 = ((1_231_400, 81_330, 27_573, 1.84), (1_222_800, 81_152, 29_582, 3.14))


def run_campaign(folder: Path, name: str) -> dict[str, Metrics]:
    """The cases by name. That of a combination is just its values."""
    cases = api.campaign(folder / f"{name}.toml", home=folder.parent / "home", threads=1).to_dict("index")
    if failures := [case["error"] for case in cases.values() if isinstance(case["error"], str)]:
        raise RuntimeError(failures[0])
    return {", ".join(part.rpartition("=")[2] for part in key.split(", ")): case for key, case in cases.items()}


def beside(ours: float, published: float, decimals: int = 0) -> str:
    return f"{ours:,.{decimals}f} ({published:,.{decimals}f})"


def own(metrics: Metrics, *names: str) -> list[float]:
    return [metrics[f"eurocroissance.{name}"] for name in names]


def print_grids(runs: dict[str, dict[str, Metrics]]) -> None:
    for name, published in (("aligned", ALIGNED), ("dynamic", DYNAMIC)):
        rows = [
            [case, *(beside(m[key] / 1000, value / 1000, 1) for key, value in zip(OURS, values, strict=True))]
            for case, values in published.items()
            for m in [runs[name][case]]
        ]
        print_table("Design | Rates up | Equity | Lapse | Basic SCR | Risk margin | SCR | Fees", rows)
    rows = []
    for case, (lapses, fees) in zip(ALIGNED, REAL_WORLD, strict=True):
        m = runs["aligned"][case]
        returns = own(m, "return", "return.real_world", "return.q05.real_world", "loss_probability.real_world")
        ours = own(m, "policy_lapses.real_world", "fees.real_world")
        rows.append([case, *(f"{x:z.2%}" for x in returns), beside(ours[0], lapses, 1), beside(ours[1], fees)])
    print_table("Design | Return, risk-neutral | Return | 5% quantile | Chance of a loss | Surrenders | Fees", rows)


def print_comparisons(runs: dict[str, dict[str, Metrics]]) -> None:
    print_table(
        "Allocation and clause | Mean injections | Chance of one",
        (
            [case, beside(m["eurocroissance.injections"], study), f"{m['eurocroissance.injection_probability']:.1%}"]
            for (case, m), study in zip(runs["fixed"].items(), INJECTIONS, strict=True)
        ),
    )
    names = [f"{name}.real_world" for name in ("final_value", "fees", "levies", "injections")]
    print_table(
        "Fund | Final value | Fees | Levies | Injections | SCR",
        (
            [case, *map(beside, own(m, *names), study), f"{m['scr']:,.0f}"]
            for (case, m), study in zip(runs["rules-of-2014"].items(), RULES_OF_2014, strict=True)
        ),
    )
    rates = ("return.real_world", "return.q05.real_world", "growth_share", "scr_to_premiums")
    for name in ("forms", "terms"):
        rows = [
            [case, *(f"{x:z.2%}" for x in own(m, *rates)), *(f"{x:,.0f}" for x in own(m, "net_injections", "top_ups"))]
            for case, m in runs[name].items()
        ]
        print_table("Design | Return | 5% quantile | In equities | SCR over premiums | Injections kept | Top-ups", rows)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "example"
        write_example("eurocroissance", folder)
        runs = {name: run_campaign(folder, name) for name in CAMPAIGNS}
    print_grids(runs)
    print_comparisons(runs)
    for name, cases in runs.items():
        print(f"Largest leakage in {name}: {max(abs(m['leakage']) for m in cases.values()):.3%}")


if __name__ == "__main__":
    main()
