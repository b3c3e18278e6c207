import json
import shutil
from dataclasses import replace

import pandas as pd
import pytest

from bilan.changes.analysis import FOLLOWED
from bilan.changes.groups import GROUPS, group_of_file
from flows import api
from flows.cli.main import run as command
from schemas.base import settings_fields
from schemas.inputs import Inputs
from schemas.settings import Settings
from tests import browser
from tests.explaining.conftest import SMALL

SINGLE = {
    "rules": {"rules": "2027"},
    "market": {"market.symmetric_adjustment": -0.05},
    "assets": {"adjust.assets.market_value": {"scale": 0.99}},
    "contracts": {"funds.general.ppb": 2_900_000},
    "assumptions": {"expenses.per_policy": 25},
    "management": {"funds.general.reinvestment_maturity": 5},
    "stress": {"stress": "eiopa-2024", "stress_scale": 0.2},
}


@pytest.fixture(scope="module")
def base(close, example):
    return close(example("resilient"), SMALL)


def edited(source, target, name, change):
    if not target.exists():
        shutil.copytree(source, target)
    change(pd.read_csv(target / name)).to_csv(target / name, index=False)
    return target


def moved(analysis):
    return [step.name for step in analysis.steps if any(step.changes.values())]


@pytest.mark.parametrize("group", SINGLE)
def test_a_single_change_falls_wholly_on_its_own_step(close, example, base, group):
    other = close(example("resilient"), SMALL | SINGLE[group])
    analysis = api.diff(base, other)
    assert moved(analysis) == [group]
    assert analysis.waterfall().loc[group].to_dict() == {name: other[name] - base[name] for name in FOLLOWED}


@pytest.mark.parametrize(
    ("name", "group", "column", "factor"),
    [
        ("curve.csv", "market", "rate", 0.9),
        ("assets.csv", "assets", "market_value", 1.01),
        ("model_points.csv", "contracts", "unit_linked_reserve", 1.1),
        ("lapses.csv", "assumptions", "rate", 1.2),
    ],
)
def test_so_does_a_changed_file_though_it_is_gone_since(close, example, base, tmp_path, name, group, column, factor):
    folder = edited(
        example("resilient"), tmp_path / "b", name, lambda table: table.assign(**{column: table[column] * factor})
    )
    other = close(folder, SMALL)
    shutil.rmtree(folder)
    analysis = api.diff(base, other)
    assert moved(analysis) == [group]
    assert [(change.after, change.group) for change in analysis.files] == [(name, group)]


@pytest.mark.slow
def test_each_step_is_a_closing_that_a_user_could_run_and_they_add_up(close, example, base, home):
    changes, levels = dict(SMALL), [base]
    for group in SINGLE:
        changes |= SINGLE[group]
        levels.append(close(example("resilient"), changes))
    waterfall = api.diff(base, levels[-1]).waterfall()
    for name in FOLLOWED:
        assert waterfall[name][:-1].cumsum().tolist() == pytest.approx([level[name] for level in levels], rel=1e-13)
    assert api.load(home=home).run_id == levels[-1].run_id


def test_a_year_later_with_a_larger_book_each_group_still_has_its_step(close, example, tmp_path):
    """Half-way, the new curve meets the old date, and the new assets the old contracts."""
    first, last = example("by-hand"), tmp_path / "b"
    doubled = ["market_value", "book_value", "nominal"]

    def later(table):
        table[doubled] *= 2
        return table.assign(maturity=pd.to_datetime(table["maturity"]) + pd.DateOffset(years=1))

    edited(first, last, "assets.csv", later)
    edited(first, last, "model_points.csv", lambda table: table.assign(euro_reserve=2 * table["euro_reserve"]))
    edited(first, last, "curve.csv", lambda table: table.assign(rate=0.02))
    analysis = api.diff(close(first), close(last, {"date": "2026-12-31", "funds.general.ppb": 40_000_000}))
    assert moved(analysis) == ["market", "assets", "contracts"]
    rows = next(change.rows for change in analysis.files if change.kind == "model_points")
    reserves = pd.read_csv(first / "model_points.csv")["euro_reserve"].sum()
    assert (rows.added, rows.columns, rows.totals) == (
        0,
        {"euro_reserve": 1},
        {"euro_reserve": (reserves, 2 * reserves)},
    )


@pytest.mark.slow
def test_a_date_that_only_brings_a_new_adjustment_moves_the_market_step(close, example, tmp_path):
    folder = edited(example("resilient"), tmp_path / "b", "curve.csv", lambda table: table[["maturity", "rate"]])
    first, last = (
        close(folder, SMALL | {"market.volatility_adjustment": True, "date": date})
        for date in ("2024-09-30", "2024-12-31")
    )
    assert moved(api.diff(first, last)) == ["market", "assets"]


@pytest.mark.slow
def test_groups_that_cannot_be_closed_apart_share_a_step(close, example, tmp_path):
    first, last = example("by-hand"), tmp_path / "b"
    edited(first, last, "assets.csv", lambda table: table.replace({"general": "main"}))
    edited(first, last, "model_points.csv", lambda table: table.assign(fund="main"))
    settings = last / "closing.toml"
    settings.write_text(settings.read_text().replace("funds.general", "funds.main"))
    before, after = close(first), close(last, {"expenses.per_policy": 200})
    analysis = api.diff(before, after)
    joint = next(step for step in analysis.steps if step.note)
    assert joint.name == "assets+contracts"
    assert joint.changes["own_funds"] == pytest.approx(0, abs=1e-6)
    assert sum(step.changes["scr"] for step in analysis.steps) == pytest.approx(after["scr"] - before["scr"])


def test_what_another_version_computed_differently_has_its_own_step(close, example, base):
    older = replace(base, run=replace(base.run, metrics=base.run.metrics | {"scr": base["scr"] - 1000}))
    other = close(example("resilient"), SMALL | SINGLE["assumptions"])
    waterfall = api.diff(older, other).waterfall()
    assert waterfall.loc["model", "scr"] == pytest.approx(1000)
    assert waterfall.loc["assumptions", "scr"] == other["scr"] - base["scr"]


def test_the_groups_name_real_settings():
    known = {key.replace("NAME", "*") for key, _ in settings_fields(Settings)}
    assert {key for group in GROUPS for key in group.settings} <= known


def test_only_tables_of_behaviour_and_mortality_fall_to_the_assumptions():
    unclaimed = {kind for kind in Inputs.model_fields if group_of_file(kind).name == "assumptions"}
    assert unclaimed == {"lapses", "mortality", "annuity_mortality"}


def test_the_command(close, example, base, home, tmp_path, capsys):
    other = close(example("resilient"), SMALL | SINGLE["assumptions"])
    start = ["diff", base.run_id, other.run_id, "--home", str(home)]
    assert command([*start, "--json", "--out", str(tmp_path / "diff.xlsx")]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document["settings"] == [{"key": "expenses.per_policy", "group": "assumptions", "before": 15, "after": 25}]
    assert (tmp_path / "diff.xlsx").is_file()
    assert command(start) == 0
    assert f"{other['own_funds'] - base['own_funds']:+,.0f}" in capsys.readouterr().out


@pytest.mark.slow
def test_the_page_draws(close, example, base, tmp_path):
    other = close(example("resilient"), SMALL | SINGLE["assumptions"] | SINGLE["rules"])
    api.report(api.diff(base, other), tmp_path / "diff.html", "fr")
    with browser.opened(tmp_path / "diff.html") as visit:
        visit.assert_sound()
