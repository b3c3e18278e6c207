"""Runs the twelve experiments of the two behaviour examples, and prints our figures beside the studies' as Markdown tables."""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from benchmarks.mass_lapse_study import print_table
from bilan.campaigns.cases import CaseResult
from bilan.examples.folders import write_example
from bilan.store.home import Home
from bilan.store.runs import table_files
from flows.campaign import run_campaign
from flows.outlook import run_outlook
from flows.workers import cores

# As published, in % of reserves: the net asset value and the SCR.
SENSITIVITIES = {
    "December 2021 - 50 bp": (None, None),
    "December 2021": (6.34, 5.52),
    "December 2021 + 50 bp": (7.90, 5.10),
    "central": (9.51, 4.36),
    **dict.fromkeys(("guarantee 0%", "guarantee 0.5%", "guarantee 1%"), (None, None)),
    "margin 0%": (6.79, 4.46),
    "margin 0.5%": (10.50, 4.36),
    "margin 1%": (12.72, 4.72),
    "no lapses": (10.47, None),
    "lapses doubled": (9.94, None),
    "lower lapse law": (9.55, 4.50),
    "upper lapse law": (9.07, 4.30),
    "fixed 2.5%": (9.98, None),
    "fixed 5%": (10.25, None),
    "fixed 10%": (None, None),
}

# As published: the euro share of reserves in years 1, 10 and 20, for the upper, mid and lower variants.
EURO_SHARES = {
    "corridor secure": ("72 44 34", "74 54 45", "75 64 58"),
    "corridor medium": ("64 19 11", "68 29 18", "72 42 31"),
    "corridor risky": ("53 3 1", "57 7 3", "61 13 7"),
    "power secure": ("76 63 52", "76 71 64", "77 73 69"),
    "power risky": ("55 4 0.4", "59 6 1", "62 11 2"),
}

# As published, in years 1, 3 and 5: the SCR and the net asset value in % of reserves, and their ratio.
PROJECTED = {
    "corridor secure": ("4.10 4.15 4.30", "11.82 12.87 13.98", "288 310 325"),
    "corridor medium": ("4.01 3.63 3.34", "12.41 13.07 13.49", "310 360 404"),
    "corridor risky": ("2.96 2.69 2.75", "13.23 12.26 12.96", "446 456 471"),
    "power secure": ("4.36 4.51 4.61", "11.09 12.24 13.45", "254 271 292"),
    "power risky": ("3.12 2.46 2.38", "13.06 12.14 12.71", "419 493 533"),
}


class Studies:
    def __init__(self, scratch: Path, scenarios: int, threads: int) -> None:
        self.scratch, self.home, self.threads = scratch, Home.locate(scratch / "home").create(), threads
        for example in ("switching", "multi-support"):
            if not (scratch / example).exists():
                write_example(example, scratch / example)
                settings = scratch / example / "closing.toml"
                text = settings.read_text(encoding="utf-8").replace("scenarios = 1024", f"scenarios = {scenarios}")
                settings.write_text(text, encoding="utf-8")

    def campaigns(self, example: str, pattern: str) -> dict[str, CaseResult]:
        cases = {}
        for file in sorted((self.scratch / example).glob(f"{pattern}.toml")):
            if file.stem not in ("closing", "projected"):
                result = run_campaign(file, self.home, self.threads, lambda name, work: work, processes=False)
                cases |= {case.name: case for case in result.cases}
        if failed := [f"{case.name}: {case.error}" for case in cases.values() if case.error]:
            raise SystemExit("\n".join(failed))
        return cases

    def projected(self) -> dict[str, list[dict[str, float]]]:
        file = self.scratch / "switching" / "projected.toml"
        study = run_outlook(file, {}, self.home, self.threads, lambda name, work: work)
        return {case["name"]: [year["metrics"] for year in case["years"]] for case in study.summary["cases"]}

    def euro_shares(self, case: CaseResult) -> pd.Series:
        accounts = pd.read_parquet(table_files(self.home, str(case.run_id))["accounts"])
        reserves = accounts[accounts["line"] == "reserves"].pivot(index="year", columns="portfolio", values="mean")
        return reserves["general"] / reserves["total"]


def on_reserves(m: dict[str, float]) -> tuple[float, float]:
    """The first study's net asset value, which bears neither tax nor a risk margin, and the SCR: in % of reserves."""
    reserves = m["statutory.reserves.euro"] + m["statutory.reserves.unit_linked"]
    return 100 * (m["assets"] - m["be"]) / reserves, 100 * m["scr"] / reserves


def _sensitivities(cases: dict[str, CaseResult]) -> Iterator[list[str]]:
    for name, published in SENSITIVITIES.items():
        m = cases[name].metrics
        pairs = zip(on_reserves(m), published, strict=True)
        cells = ["" if each is None else f"{each:.2f}" for pair in pairs for each in pair]
        yield [name, *cells, *(f"{m[f'scr.{risk}.net'] / 1000:,.0f}" for risk in ("market", "life"))]


def _switching(studies: Studies, cases: dict[str, CaseResult]) -> Iterator[list[str]]:
    for law, variants in EURO_SHARES.items():
        for variant, published in zip(("upper", "mid", "lower"), variants, strict=True):
            case = cases[f"{law} {variant}"]
            shares, (nav, scr) = studies.euro_shares(case), on_reserves(case.metrics)
            ours = " ".join(f"{100 * shares[year]:.0f}" for year in (1, 10, 20))
            yield [case.name, *(text.replace(" ", " / ") for text in (ours, published)), f"{nav:.2f}", f"{scr:.2f}"]


def _projected(paths: dict[str, list[dict[str, float]]]) -> Iterator[list[str]]:
    for name, published in PROJECTED.items():
        ours = [
            " ".join(f"{100 * paths[name][year][metric]:.{places}f}" for year in (1, 3, 5))
            for metric, places in (("scr.to_reserves", 2), ("nav.to_reserves", 2), ("nav.to_scr", 0))
        ]
        yield [name, *(text.replace(" ", " / ") for pair in zip(ours, published, strict=True) for text in pair)]


def _millions(cases: dict[str, CaseResult], *names: str) -> Iterator[list[str]]:
    """The first metric also has its change from the base case, with the standard error of that change."""
    for case in cases.values():
        change = f"{case.differences[names[0]] / 1e6:+z.1f} ± {case.difference_errors[names[0]] / 1e6:.1f}"
        first, *others = (f"{case.metrics[name] / 1e6:z,.1f}" for name in names)
        yield [case.name, first, change, *others]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenarios", type=int, default=1024)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--keep", type=Path, help="a folder to work in and keep, so that a second run uses its cache")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        studies = Studies(options.keep or Path(scratch), options.scenarios, cores(options.threads))
        cases = studies.campaigns("switching", "*")
        print_table("Case | NAV | Study | SCR | Study | Market risk | Life risk", _sensitivities(cases))
        print_table("Law | Euro share | Study | NAV | SCR", _switching(studies, cases))
        print_table("Law | SCR | Study | NAV | Study | Coverage | Study", _projected(studies.projected()))
        names = ("pvfp", "be", "tvog", "scr.life.net", "scr.market.net", "bscr.net")
        header = "Configuration | PVFP | Change | Best estimate | TVOG | Life risk | Market risk | BSCR"
        print_table(header, _millions(studies.campaigns("multi-support", "configurations"), *names))
        print_table("Case | PVFP | Change", _millions(studies.campaigns("multi-support", "sensitivities"), "pvfp"))
        cases = studies.campaigns("multi-support", "rate-shocks")
        risks = ("scr.market.interest.up.net", "scr.market.interest.down.net", "scr.market.net", "bscr.net")
        print_table(
            "Configuration and rules | Rates up | Rates down | Market risk | BSCR",
            ([name, *(f"{case.metrics[risk] / 1e6:z.1f}" for risk in risks)] for name, case in cases.items()),
        )


if __name__ == "__main__":
    main()
