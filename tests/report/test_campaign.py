import json

import pytest

from bilan.campaigns.cases import CaseResult, Variant, combinations
from bilan.report.board.axes import find_axes
from bilan.report.board.campaign import campaign_report
from bilan.report.board.case_names import short_names
from bilan.report.board.files import write
from bilan.store import database
from bilan.store.campaigns import CampaignResult, save_campaign
from bilan.store.home import Home
from flows.campaign import run_campaign
from tests.browser import opened
from tests.report.conftest import SMALL
from tests.report.reading import HOSTILE, Page, sheets, table_under

CAMPAIGN = f"""
metrics = ["scr", "treaty.premium"]
set = {{ {", ".join(f'"{key}" = {json.dumps(value)}' for key, value in SMALL.items())}, "treaty.enabled" = true }}
axes = {{ "treaty.rating" = ["A", "BBB"], "treaty.premium_rate" = [0.05, 0.01] }}
cases = [{{ name = {json.dumps(HOSTILE)}, set = {{ "treaty.enabled" = false }} }}]
"""


@pytest.fixture(scope="module")
def campaign(folder, home, run):
    (folder / "study.toml").write_text(CAMPAIGN)
    return run_campaign(folder / "study.toml", home, 1, lambda name, work: work).campaign_id


def test_the_comparison_and_the_charts_are_the_databases(home, campaign, written):
    def by_case(name):
        joined = (
            f"campaign_cases c JOIN metrics m USING (run_id) WHERE campaign_id = '{campaign}' AND m.name = '{name}'"
        )
        return dict(database.query(home, f"SELECT c.name, value FROM {joined}")[1])

    book, ratio, vif = sheets(written(campaign[:8], "xlsx")), by_case("solvency_ratio"), by_case("vif")
    results = table_under(book["Comparison of the cases"], "Results")[:-1]
    (crossed,) = table_under(book["Comparison of the cases"], "Interactions")[:-1]
    assert {row[0]: row[1] for row in results} == pytest.approx(ratio, rel=1e-14)
    assert {row[0]: row[2] for row in results} == pytest.approx(vif, rel=1e-14)

    def case(rating, premium):
        return ratio[f"treaty.rating={rating}, treaty.premium_rate={premium}"]

    assert crossed[1] == pytest.approx(case("BBB", 0.01) - case("BBB", 0.05) - case("A", 0.01) + case("A", 0.05))
    swings = table_under(book["Sensitivities"], "Solvency ratio: difference from the base")
    assert [row[1] for row in swings] == pytest.approx([ratio[row[0]] - case("A", 0.05) for row in swings])
    assert len(swings) == 4 and [abs(row[1]) for row in swings] == sorted((abs(row[1]) for row in swings), reverse=True)
    for sheet, rows in (("Heat map", (0.05, 0.01)), ("Along each axis", (0.01, 0.05))):
        expected = [pytest.approx([case("A", premium), case("BBB", premium)], rel=1e-14) for premium in rows]
        assert [row[1:] for row in table_under(book[sheet], "Solvency ratio")] == expected


def axes_of(*settings):
    cases = [CaseResult(str(index), each, metrics={"scr": index}) for index, each in enumerate(settings)]
    return {axis.key: axis for axis in find_axes(cases, {case.name: case.settings for case in cases})}


def test_an_axis_compares_only_cases_that_differ_in_nothing_else():
    axes = axes_of({"a": 4, "b": True}, {"a": 1, "b": True}, {"a": 2.0, "b": True}, {"a": 2, "b": False})
    assert list(axes) == ["a"]
    (only,) = axes["a"].slices
    assert (axes["a"].values, axes["a"].along(only, "scr")) == ([1, 2, 4], [1, 2, 0])
    assert not axes_of({"a": True}, {"a": 1})["a"].is_numeric


def test_only_a_name_made_of_settings_is_shortened_and_never_into_another():
    keys = ("funds.a.ppb", "funds.b.ppb", "treaty.enabled", "adjust.lapses.rate")
    cases = [*combinations({key: [1] for key in keys}), Variant("treaty.enabled, at last", {"treaty.enabled": True})]
    cases += [Variant("repo.enabled=true", {"repo.enabled": True}), Variant("repo=true", {})]
    assert list(short_names(cases).values()) == [
        "funds.a.ppb=1, funds.b.ppb=1, treaty=1, lapses.rate=1",
        *(case.name for case in cases[1:]),
    ]


@pytest.mark.parametrize("failing", [{"base"}, {"other"}, {"base", "other"}])
def test_failed_cases_are_reported(run, failing, tmp_path):
    cases = [
        CaseResult(name, {"x": name}, error="it leaks")
        if name in failing
        else CaseResult(name, {"x": name}, "gone", metrics=run.metrics)
        for name in ("base", "other")
    ]
    save_campaign(Home(tmp_path), CampaignResult("c", run.created_at, "c.toml", "base", ("scr",), cases))
    write(campaign_report(Home(tmp_path), "c"), tmp_path / "r.html")
    write(campaign_report(Home(tmp_path), "c"), tmp_path / "r.xlsx")
    assert {text for text in Page(tmp_path / "r.html").texts if "leaks" in text} == {
        f"{name}: it leaks" for name in failing
    }


@pytest.mark.slow
def test_a_browser_draws_a_campaign(campaign, written):
    with opened(written(campaign, "html", "fr")) as visit:
        visit.assert_sound()
        assert [visit.page.locator(f"#{key} svg").count() for key in ("tornado", "heat-map", "axes")] == [2, 2, 8]
        assert visit.page.evaluate("window.hit") is None
