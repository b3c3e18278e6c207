"""A closing's page, its workbook and the database give the same figures."""

import dataclasses
import re
import shutil
import typing

import numpy as np
import pytest
from rich.console import Console

from bilan.estimates import Estimate
from bilan.examples.folders import write_example
from bilan.report import terminal
from bilan.report.board.charts import Waterfall
from bilan.report.board.closing import closing_report
from bilan.report.board.files import kept_report, write
from bilan.report.board.sections.assumptions import in_words
from bilan.report.board.sections.precision import running_estimates
from bilan.report.board.words import Text, say
from bilan.report.qrt.workbook import workbook
from bilan.store import database
from bilan.store.home import Home
from bilan.store.tables import read_run_table
from flows.cli.main import run as bilan
from flows.cli.report import print_report
from schemas.behaviour import Behaviour, ExpectedRate
from schemas.metrics import CATALOGUE
from schemas.settings import OwnFunds, RiskMargin
from schemas.switching import Switching
from tasks.report import report_closing
from tests.browser import opened
from tests.inline import close
from tests.report.conftest import SMALL
from tests.report.reading import HOSTILE, Page, number, sheets, table_under

SECTIONS = {"summary", "balance-sheet", "capital", "projection", "liquidity", "treaty", "scenarios", "precision"}
SECTIONS |= {"data-quality", "assumptions", "provenance"}


def query(home, run, columns, table, condition="true"):
    return database.query(home, f"SELECT {columns} FROM {table} WHERE run_id = '{run.run_id}' AND {condition}")[1]


@pytest.fixture(scope="module")
def stored(home, run):
    return dict(query(home, run, "name, value", "metrics"))


@pytest.mark.parametrize("language", ["en", "fr"])
def test_each_figure_of_the_page_is_the_databases_to_its_last_digit(run, written, stored, language):
    page = Page(written(run.run_id, "html", language))
    assert set(page.sections) >= SECTIONS
    assert [name for name, _, _ in page.traced[:3]] == ["solvency_ratio", "own_funds", "scr"]
    assert len(page.traced) > 100
    for name, text, unit in page.traced:
        if name in stored:
            shown, last_digit = number(text, unit * (CATALOGUE[name].unit == "amount"), language)
            assert shown == pytest.approx(stored[name], abs=0.50001 * last_digit), (name, text, unit)
        else:
            assert text == "–"


def test_the_workbook_has_every_metric_and_those_of_the_page_as_numbers(home, run, written, stored):
    book, seen = sheets(written(run.run_id, "xlsx")), set()
    every = {row[-1]: row[1:-1] for row in table_under(book.pop("Every metric"), "Every metric")}
    assert {name: cells[0] for name, cells in every.items()} == pytest.approx(stored, rel=1e-14)
    (error,) = query(home, run, "standard_error", "metrics", "name = 'scr'")[0]
    assert every["scr"][1] == pytest.approx(error, rel=1e-14)
    for row in (row for rows in book.values() for row in rows if row):
        names = str(row[-1].value).split(", ")
        numbers = [cell for cell in row if cell.data_type == "n"]
        if numbers and all(name in stored for name in names):
            assert [cell.value for cell in numbers[: len(names)]] == pytest.approx(
                [stored[n] for n in names], rel=1e-14
            )
            assert all(cell.number_format != "General" for cell in numbers)
            seen.update(names)
    assert seen >= {name for name, _, _ in Page(written(run.run_id, "html")).traced if name in stored}


def test_a_chart_draws_the_table_that_the_workbook_and_the_database_hold(home, run, written):
    where = "portfolio = 'general' AND line = 'reserves' AND year < 10 ORDER BY year"
    expected = np.array(query(home, run, "year, mean, q05, q95, q25, q75", "accounts", where))
    rows = sheets(written(run.run_id, "xlsx"))["Projection and cash flows"]
    assert np.array(table_under(rows, "Euro reserves")) == pytest.approx(expected, rel=1e-14)
    charts = Page(written(run.run_id, "html")).charts
    fan = next(chart for chart in charts if chart["layer"][0]["mark"]["type"] == "area")
    wide, narrow, mean = (fan["datasets"][f"layer_{index}"] for index in range(3))
    drawn = [[m["y"], w["y"], w["high"], n["y"], n["high"]] for m, w, n in zip(mean, wide, narrow, strict=True)]
    assert "€m" in next(each["value"] for each in fan["params"] if each["name"] == "titles")
    assert 1e6 * np.array(drawn) == pytest.approx(expected[:, 1:], rel=1e-6)


def test_the_steps_of_each_waterfall_reach_its_totals(home, run):
    blocks = [block for section in closing_report(home, run).sections for block in section.shown()]
    waterfalls = [block for block in blocks if isinstance(block, Waterfall)]
    assert {run.metrics["own_funds"], run.metrics["scr"]} <= {each.steps[-1].value for each in waterfalls}
    for first, *steps in (each.steps for each in waterfalls):
        reached = first.value
        for step in steps:
            assert not step.total or step.value == pytest.approx(reached, rel=1e-12)
            reached += 0 if step.total else step.value


def test_the_convergence_of_a_mean_is_its_running_mean():
    samples = np.random.default_rng(1).normal(size=64)
    mean = Estimate.mean(samples, np.repeat(np.arange(8), 8))
    expected = [samples[: 8 * batches].mean() for batches in range(1, 9)]
    assert running_estimates(mean.value, mean.replicates[1:]) == pytest.approx(expected)


def test_the_page_gives_each_warning_hash_and_name_as_text(run, written):
    page = Page(written(run.run_id, "html"))
    assert run.warnings
    warnings = (re.sub("`(.+?)`", r"“\1”", text) for text in run.warnings)
    assert {run.entity, *warnings, *(source["sha256"] for source in run.inputs.values())} <= set(page.texts)
    assert any(HOSTILE in text for text in page.texts)
    assert page.tags.count("script") == 3 and "img" not in page.tags
    cells = [cell for rows in sheets(written(run.run_id, "xlsx")).values() for row in rows for cell in row]
    assert cells[0].value == run.entity
    assert {cell.data_type for cell in cells} == {"n", "s"}


def test_a_run_without_its_tables_loses_only_their_sections(home, run, tmp_path):
    (tmp_path / "runs" / run.run_id).mkdir(parents=True)
    shutil.copy(home.runs / run.run_id / "run.json", tmp_path / "runs" / run.run_id)
    assert bilan(["report", "--out", str(tmp_path / "r.html"), "--home", str(tmp_path)]) == 0
    assert SECTIONS - set(Page(tmp_path / "r.html").sections) == {"projection", "data-quality"}


def test_a_closing_with_no_ratio_or_a_shortfall_says_so(home, run, tmp_path):
    metrics = {name: value for name, value in run.metrics.items() if name != "solvency_ratio"}
    short = dataclasses.replace(run, metrics=metrics | {"own_funds": run.metrics["scr"] - 2.5e6})
    write(closing_report(home, short), tmp_path / "r.html")
    page = Page(tmp_path / "r.html")
    assert page.traced[0][:2] == ("solvency_ratio", "–")
    assert any("fall short of the solvency capital requirement (SCR) by €2.50m" in text for text in page.texts)


def test_a_breach_of_the_mcr_is_in_the_verdict_even_if_the_scr_is_covered(home, run):
    figures = {"own_funds": 3e6, "own_funds.mcr": 2.5e6, "scr": 2e6, "mcr": 4e6}
    verdict = closing_report(home, dataclasses.replace(run, metrics=run.metrics | figures)).sections[0].blocks[1]
    assert "(SCR) by €1.00m" in say(verdict.text, "en") and "(MCR) by €1.50m" in say(verdict.text, "en")


def test_the_terminal_shows_every_part_of_the_scr_and_any_stress(run, capsys):
    parts = {"scr.ring_fencing": 123_456.0, "scr.intangible": 654_321.0}
    stressed = dataclasses.replace(run, metrics=run.metrics | parts, settings=run.settings | {"stress": "eiopa-2024"})
    Console(width=120).print(terminal.summary(stressed))
    shown = capsys.readouterr().out
    assert re.search(r"Intangible asset risk +654,321.*Basic SCR.*ring-fencing +123,456", shown, re.DOTALL)
    assert "Under the stress eiopa-2024" in shown


def test_templates_say_on_each_sheet_that_they_are_stressed_or_projected(home, run, tmp_path):
    stressed = dataclasses.replace(
        run, folder="home/rolled/0123456789ab/2026-12-31", settings=run.settings | {"stress": "eiopa-2024"}
    )
    tables = (read_run_table(home, run.run_id, name) for name in ("qrt", "qrt_checks"))
    (tmp_path / "qrt.xlsx").write_bytes(workbook(stressed, *tables))
    for name, rows in sheets(tmp_path / "qrt.xlsx").items():
        head = " ".join(str(cell.value) for row in rows[:8] for cell in row)
        assert name == "Validation" or ("stress eiopa-2024" in head and "projected year-end" in head), name


def test_each_choice_among_the_main_assumptions_has_its_words():
    fields = (
        *((RiskMargin, "method"), (OwnFunds, "surplus_funds"), (Behaviour, "mass_lapse_timing")),
        *((ExpectedRate, "law"), (Switching, "law")),
    )
    choices = [choice for section, key in fields for choice in typing.get_args(section.model_fields[key].annotation)]
    assert len(choices) > 10 and [choice for choice in choices if not isinstance(in_words(choice), Text)] == []


def test_the_page_is_small_and_does_not_grow_with_the_book(run, written, tmp_path):
    sizes = []
    for count in (30, 3000):
        write_example("synthetic", tmp_path / str(count), contracts=count, bonds=20)
        closed = close(
            tmp_path / str(count), tmp_path / "home", SMALL | {"esg.mean_reversion": 0.05, "esg.rate_volatility": 0.007}
        )
        report_closing(Home(tmp_path / "home"), closed, "en")
        sizes.append(kept_report(Home(tmp_path / "home"), closed.run_id).stat().st_size)
    assert abs(sizes[1] - sizes[0]) < 2 * 3000  # under two bytes for each further contract
    assert max(*sizes, written(run.run_id, "html").stat().st_size) < 3e6


def test_a_report_that_cannot_be_written_is_only_a_warning(home, run, tmp_path, capsys):
    blocked = Home(tmp_path)
    shutil.copytree(home.runs / run.run_id, blocked.runs / run.run_id)
    (tmp_path / "reports").write_text("not a folder")
    report_closing(blocked, run, "en")
    print_report(blocked, run.run_id, json=False)
    assert "The results are stored, but not their report" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--out", "r.pdf"], "ends in .html or .xlsx"),
        (["--out", "absent/r.html"], "there is no folder absent"),
        (["zz", "--out", "r.html"], "there is no run `zz`"),
        (["--out", "r.html", "--lang", "de"], "de"),
    ],
)
def test_bad_usage_is_refused(home, run, arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert bilan(["report", *arguments, "--home", str(home.path)]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
@pytest.mark.parametrize("language", ["en", "fr"])
def test_a_browser_draws_every_chart_offline(run, written, language):
    path = written(run.run_id, "html", language)
    with opened(path) as visit:
        visit.assert_sound()
        assert len(visit.marks()) == len(Page(path).charts) >= 17
        assert visit.page.evaluate("window.hit") is None
        assert visit.page.evaluate(
            "[...document.querySelectorAll('.table')].every(t => t.scrollWidth <= t.clientWidth)"
        )
