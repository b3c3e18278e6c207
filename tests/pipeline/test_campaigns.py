import json
import os
import shutil
import signal

import numpy as np
import pytest

from bilan.campaigns.cases import CaseResult
from bilan.campaigns.searches import reverse_stress
from bilan.examples.folders import write_example
from bilan.readers.campaign import read_campaign
from bilan.store import database
from bilan.store.home import Home
from bilan.store.runs import load_run, run_ids
from flows import campaign as flow
from flows import cases
from flows.workers import workers
from schemas.campaign import ReverseStress
from schemas.problems import ClosingError, InputError
from tests.companies import NO_DEATHS, NO_TAX, STILL, Company, holding
from tests.inline import close

M = 1_000_000
SAVERS = {"euro_reserve": 80 * M, "unit_linked_reserve": 20 * M, "euro_loading": 0.008, "unit_linked_loading": 0.01}
ASSETS = [holding("cash", 70 * M), holding("equity_1", 10 * M), holding("cash", 5 * M, portfolio="shareholder")]


@pytest.fixture
def folder(tmp_path):
    return Company([SAVERS | {"guaranteed_rate": 0.01}], ASSETS, {"esg.horizon": 6}, lapses=0.05).write(
        tmp_path / "closing"
    )


def run(folder, text, threads=1):
    (folder / "campaign.toml").write_text(text)
    return flow.run_campaign(folder / "campaign.toml", home_of(folder).create(), threads, lambda name, work: work)


def home_of(folder):
    return Home(folder.parent / "home")


def test_axes_and_cases_equal_the_same_closings_run_alone(folder, tmp_path):
    result = run(
        folder,
        """
        set = { tax.rate = 0.3 }
        [axes]
        expenses.on_reserves = [0.0, 0.002]
        "adjust.model_points.guaranteed_rate" = [{ scale = 1 }, 0]
        [[cases]]
        name = "bonds in units"
        set = { unit_linked.mix = { bonds = 1 }, funds.general.rent_yield = 0.01 }
        """,
    )
    assert [list(case.settings.values())[1:] for case in result.cases] == [
        [0.0, {"scale": 1}], [0.0, 0], [0.002, {"scale": 1}], [0.002, 0], [{"bonds": 1}, 0.01],
    ]  # fmt: skip
    edited = Company([SAVERS], ASSETS, {"esg.horizon": 6, "tax.rate": 0.3, "expenses.on_reserves": 0.002}, lapses=0.05)
    assert result.cases[3].metrics == close(edited.write(tmp_path / "edited"), tmp_path / "other").metrics
    assert "scenarios.generate" in load_run(home_of(folder), result.cases[3].run_id).tasks["cached"]
    document = json.loads(json.dumps(result.document()))
    assert {"name", "settings", "run_id", "metrics", "standard_errors"} <= set(document["cases"][0])
    query = "SELECT difference FROM campaign_differences WHERE case_name = 'bonds in units' AND name = 'scr'"
    assert database.query(home_of(folder), query)[1] == [
        (result.cases[4].metrics["scr"] - result.cases[0].metrics["scr"],)
    ]


@pytest.mark.slow
def test_worker_processes_change_no_bit(folder):
    text = "axes.expenses.per_policy = [1, 2, 3, 4]"
    spread = run(folder, text, threads=2)
    shutil.rmtree(home_of(folder).cache)
    alone = run(folder, text)
    assert [(case.metrics, case.cached) for case in spread.cases] == [(case.metrics, False) for case in alone.cases]


def test_work_goes_on_here_when_a_worker_dies():
    with workers(1, "os") as pool:
        here, there = pool.run(os.getpid), pool.run(os.getpid)
        assert here == os.getpid() != there
        os.kill(there, signal.SIGTERM)
        assert [pool.run(os.getpid) for _ in range(4)] == [here] * 4


def test_shared_draws_make_a_difference_far_more_precise_than_either_figure(folder):
    base, dearer, reseeded = run(
        folder,
        'cases = [{ name = "a" }, { name = "b", set.expenses.on_reserves = 1e-4 }, { name = "c", set.esg.seed = 2 }]',
    ).cases
    assert base.differences["be"] == base.difference_errors["be"] == 0
    assert 0 < dearer.difference_errors["be"] < 0.05 * dearer.standard_errors["be"] < dearer.differences["be"]
    assert reseeded.difference_errors["be"] > 0.3 * base.standard_errors["be"]


def test_a_failed_case_is_reported_and_a_rerun_does_only_what_is_missing(folder, monkeypatch):
    def failing(graph, closing, home, real=cases.run_closing):
        if closing.settings.valid().tax.rate == 0.2:
            raise ClosingError("the disk is full")
        return real(graph, closing, home)

    with monkeypatch.context() as patch:
        patch.setattr(cases, "run_closing", failing)
        first = run(folder, "axes.tax.rate = [0.1, 0.2, 0.3]")
    assert [case.error for case in first.cases] == [None, "the disk is full", None]
    assert "metrics" not in first.cases[1].document() and first.cases[2].differences["pv_tax"] > 0
    second = run(folder, "axes.tax.rate = [0.1, 0.2, 0.3]")
    assert [case.cached for case in second.cases] == [True, False, True]
    assert second.cases[2] == CaseResult(**vars(first.cases[2]) | {"cached": True})
    assert len(run_ids(home_of(folder))) == 3
    (folder / "lapses.csv").write_text("seniority,rate\n0,0.06\n")
    assert not run(folder, "axes.tax.rate = [0.1]").cases[0].cached


def test_every_case_is_validated_before_the_first_starts(folder):
    with pytest.raises(InputError) as refusal:
        run(folder, '[axes]\n"tax.rate" = [0.2, 25]\n"adjust.model_points.age" = [60, 520]')
    assert [problem.column for problem in refusal.value.problems] == ["age", "tax.rate"]
    assert "case `tax.rate=25, adjust.model_points.age=60` and 1 more" in str(refusal.value)
    assert run_ids(home_of(folder)) == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the campaign has no case"),
        ('axis = { "tax.rate" = [0.1] }', "Did you mean `axes`?"),
        ("axes.tax.rate = 0.1", "an axis needs a list"),
        ("axes.tax.rate = [0.1, 0.1]", "2 cases are named"),
        ("axes.tax.rat = [0.1]", "Did you mean `tax.rate`?"),
        ("axes.adjust.model_points.guarantee_rate = [0]", "Did you mean `guaranteed_rate`?"),
        ('base = "x"\naxes.tax.rate = [0.1]', "there is no case `x`"),
        ('metrics = ["solvency"]\naxes.tax.rate = [0.1]', "Did you mean `solvency_ratio`?"),
        ('closing = "elsewhere"\naxes.tax.rate = [0.1]', "there is no closing.toml"),
        ('reverse_stress = { stress = "gone.toml", limit = 1 }', "gone.toml: the file does not exist"),
        ('reverse_stress = { stress = "none", limit = 1 }', "needs a stress"),
    ],
)
def test_a_bad_campaign_is_refused(folder, text, message):
    with pytest.raises(InputError) as refusal:
        run(folder, text)
    assert message in str(refusal.value)


def test_the_examples_campaigns_can_be_read(tmp_path):
    write_example("constrained", tmp_path)
    sizes = {file.stem: len(read_campaign(file).variants) for file in tmp_path.glob("*.toml") if file.stem != "closing"}
    assert sizes == {"central": 2, "defences": 8, "sensitivities": 12, "cheapest-treaty": 13, "reverse-stress": 2}


@pytest.fixture
def units(tmp_path):
    """100 million of equity units pay one loading of 1%, and the shareholder holds a million in cash."""
    points = [{"unit_linked_reserve": 100 * M, "unit_linked_loading": 0.01}]
    changes = {
        **STILL,
        **NO_TAX,
        "funds": {},
        "esg.horizon": 1,
        "esg.scenarios": 8,
        "behaviour.mass_lapse_timing": "first_year",
    }
    cash = [holding("cash", M, portfolio="shareholder", rating="AAA")]
    return Company(points, cash, changes, mortality=NO_DEATHS).write(tmp_path / "closing")


@pytest.mark.slow
def test_a_reverse_stress_finds_the_scale_worked_out_by_hand(units):
    (units / "crash.toml").write_text("equity.change = -0.4")
    result = run(
        units, 'reverse_stress = { stress = "crash.toml", metric = "pvfp", limit = 720_000, tolerance = 0.02 }'
    )
    # The profit is a million times (1 - 0.4 scale).
    assert result.search["scale"] <= 0.7 <= result.search["breach_scale"] <= result.search["scale"] + 0.02
    scales = [case.settings["stress_scale"] for case in result.cases]
    assert [case.metrics["pvfp"] for case in result.cases] == pytest.approx(M * (1 - 0.4 * np.array(scales)))


@pytest.mark.parametrize(
    ("metric", "bracket"),
    [
        (lambda scale: 0.5, (None, 0.0)),
        (lambda scale: 2.0, (2.0, None)),
        (lambda scale: 0.9 if 0.8 < scale < 1.2 else 1.5, (0.796875, 0.8046875)),
    ],
)
def test_a_reverse_stress_stops_at_the_first_crossing(metric, bracket):
    def case(variant):
        return CaseResult(variant.name, {}, metrics={"solvency_ratio": metric(variant.settings["stress_scale"])})

    found = reverse_stress(case, ReverseStress(stress="any", limit=1.0))
    assert (found["scale"], found["breach_scale"]) == bracket


def test_the_cheapest_treaty_is_the_smallest_that_reaches_the_target(units):
    def search(target):
        return run(units, f"cheapest_treaty.target_ratio = {target}\naxes.treaty.capacity = [300e3, 50e3, 150e3]")

    none, large, small, middle = search(0.1).cases
    ratios = [case.metrics["solvency_ratio"] for case in (none, small, middle, large)]
    assert ratios == sorted(ratios)
    for target, best in ((0.1, "no treaty"), ((ratios[1] + ratios[2]) / 2, middle.name), (ratios[3] + 0.01, None)):
        assert search(target).search["case"] == best
