"""The two behaviour examples against what their studies print."""

import numpy as np
import pandas as pd
import pytest

from bilan.alm import projection
from bilan.estimates import exact, values_of
from bilan.examples.folders import write_example
from bilan.outlook.figures import year_end_figures
from bilan.readers.folder import Folder
from bilan.readers.source import DATA
from bilan.store.cache import Cache
from flows import preparation
from flows.graph import Graph


def test_the_book_has_the_published_totals_and_means():
    points = pd.read_csv(DATA / "examples" / "switching" / "model_points.csv")
    euro, total = points["euro_reserve"], points["euro_reserve"] + points["unit_linked_reserve"]
    assert (total.sum(), round(euro.sum() / total.sum(), 3)) == (85_823_763, 0.769)
    assert np.average(points["age"], weights=total) == pytest.approx(60.0, abs=0.05)
    guaranteed = points["guaranteed_rate"] @ euro  # the study prints 0.19% for the first
    assert (guaranteed / total.sum(), guaranteed / euro.sum()) == pytest.approx((0.0020, 0.0026), abs=5e-5)


def indicators(nav, scr):
    amounts = {"assets": 105 + nav, "be": 105.0, "liabilities.other": 0.0, "scr": scr, "solvency_ratio": 1.0}
    amounts |= {"statutory.reserves.euro": 76.9, "statutory.reserves.unit_linked": 23.1}
    found = values_of(year_end_figures(exact(amounts)))
    return 100 * found["nav.to_scr"], 100 * found["capital_need.to_reserves"]


@pytest.mark.parametrize(
    ("nav", "scr", "coverage", "need"),
    [
        (9.51, 4.36, 218, -5.15),
        (9.51 - 3.17, 5.52, 115, -0.82),
        (7.90, 5.52 - 0.42, 155, -2.80),
        (9.51 - 2.72, 4.36 + 0.10, 152, -2.33),
        (9.51 + 0.99, 4.36, 241, -6.14),
        (9.51 + 3.21, 4.36 + 0.36, 269, -8.0),  # the study prints 257%
    ],
)
def test_coverage_and_capital_need_are_the_studys(nav, scr, coverage, need):
    found = indicators(nav, scr)
    assert (round(found[0]), found[1]) == (coverage, pytest.approx(need))


def test_the_projected_coverage_is_each_years_nav_over_its_scr():
    published = """
        4.10 4.13 4.15 4.27 4.30  11.82 12.34 12.87 13.42 13.98  288.32 298.92 310.05 314.50 324.72
        4.01 3.80 3.63 3.47 3.34  12.41 12.78 13.07 13.30 13.49  309.64 336.46 359.94 382.90 403.76
        2.96 2.66 2.69 2.85 2.75  13.23 12.20 12.26 12.75 12.96  446.30 458.28 456.26 447.92 470.87
        4.36 4.45 4.51 4.58 4.61  11.09 11.67 12.24 12.84 13.45  254.34 262.16 271.21 280.61 291.70
        3.12 2.74 2.46 2.34 2.38  13.06 12.37 12.14 12.33 12.71  419.00 452.17 493.02 526.81 533.23"""
    for scr, nav, coverage in np.array(published.split(), float).reshape(5, 3, 5).transpose(0, 2, 1).reshape(25, 3):
        assert indicators(nav, scr)[0] == pytest.approx(coverage, abs=0.82)


@pytest.fixture(scope="module")
def projected(tmp_path_factory):
    scratch = tmp_path_factory.mktemp("study")

    def project(example, changes):
        if not (scratch / example).exists():
            write_example(example, scratch / example)
        graph = Graph(Cache(scratch / "cache"), 1)
        shared = preparation.prepare(graph, preparation.read(graph, Folder.open(scratch / example, changes)))
        return projection.project(graph.value(shared.start.position), graph.value(shared.scenarios))

    return project


@pytest.mark.slow
def test_the_euro_share_falls_as_the_study_finds(projected):
    published = {
        ("corridor", "secure"): (72, 74, 75),
        ("corridor", "medium"): (64, 68, 72),
        ("corridor", "risky"): (53, 57, 61),
        ("power", "secure"): (76, 76, 77),
        ("power", "risky"): None,  # its published shares do not follow from its formula
    }

    def shares(law, profile, variant):
        switching = {"law": law, "profile": profile, "variant": variant, "lag": 0}
        euro, units = projected("switching", {"behaviour.switching": switching}).accounts.line("reserves").mean(axis=2)
        return 100 * (euro / (euro + units + 1e-9))[[1, 10]]

    found = np.array([[shares(*law, variant) for variant in ("upper", "mid", "lower")] for law in published])
    assert found[:4, :, 0] == pytest.approx(np.array(list(published.values())[:4]), abs=3)
    assert (np.diff(found, axis=1) >= 0).all()
    assert (found[2] < found[1]).all() and (found[1] < found[0]).all() and (found[4] < found[3]).all()
