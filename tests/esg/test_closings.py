"""Whole closings on random inflation, under shocks, and on scenario files."""

import json
import shutil
import tomllib

import pandas as pd
import pytest

from bilan.readers.folder import Folder
from bilan.store import database
from bilan.store.cache import Cache
from bilan.store.home import Home
from bilan.store.runs import table_files
from bilan.store.stored_folder import stored_folder
from flows import preparation
from flows.campaign import run_campaign
from flows.cli.main import run as command
from flows.closing import run_closing
from flows.graph import Graph
from schemas.problems import ClosingError, InputError
from tests import inline
from tests.companies import NO_DEATHS, NO_TAX, STILL, Company, holding

RANDOM = {"esg.jarrow_yildirim.enabled": True}
MAIN = ("be", "pvfp", "scr", "risk_margin", "solvency_ratio", "lifetime.expenses", "lifetime.real_credited_rate")


def main(run):
    return {name: run.metrics[name] for name in MAIN}


def test_with_no_inflation_volatility_the_run_equals_the_deterministic_one(close):
    plain, still = close().metrics, close(RANDOM | {"esg.jarrow_yildirim.volatility_scale": 0}).metrics
    assert {name: still[name] for name in plain} == plain
    assert close(RANDOM).metrics["be"] != plain["be"]


def test_lifetime_figures_of_a_book_that_earns_a_fixed_rate(tmp_path, home):
    """Cash earns 3%, all of it credited, and half of the savers leave in year 1."""
    settings = STILL | NO_TAX | {"esg.scenarios": 2, "esg.horizon": 2, "behaviour.dynamic_lapse": "none"}
    savers = {"euro_reserve": 1000, "guaranteed_rate": 0.03, "policies": 2}
    company = Company([savers], [holding("cash", 1000)], settings | {"expenses.per_policy": 5}, 0.5, NO_DEATHS)
    found = inline.close(company.write(tmp_path), home).metrics
    assert found["lifetime.benefits"] == pytest.approx(500 * 1.03 + 500 * 1.03**2)
    assert found["lifetime.expenses"] == pytest.approx(10 * 1.02 + 5 * 1.02**2)
    assert [found["lifetime.credited_rate"], found["lifetime.real_credited_rate"]] == pytest.approx([0.03, 0.01])
    assert found["pvfp.to_reserves"] == pytest.approx(-(10 * 1.02 / 1.03 + 5 * (1.02 / 1.03) ** 2) / 1000)


@pytest.mark.parametrize("shock", [{"shock.inflation.shifts": 0.01}, {"shock.inflation.relative_change": 0.5}])
def test_a_shock_to_inflation_equals_a_closing_on_the_shocked_rate(close, shock):
    assert main(close(RANDOM | shock)) == pytest.approx(main(close(RANDOM | {"esg.inflation": 0.03})), rel=1e-9)


def test_a_shock_comes_on_top_of_the_stress_file_and_is_not_scaled(close, folder):
    (folder / "half.toml").write_text("[inflation]\nshifts = 0.01\n")
    both = {"stress": "half.toml", "stress_scale": 0.5, "shock.inflation.relative_change": 0.2}
    assert main(close(RANDOM | both)) == pytest.approx(main(close(RANDOM | {"esg.inflation": 0.03})), rel=1e-9)


def test_a_campaign_measures_the_interaction_of_two_shocks(folder, home):
    axes = '[axes]\n"shock.curve.relative_change" = [0.0, 0.5]\n"shock.inflation.shifts" = [0.0, 0.01]\n'
    (folder / "grid.toml").write_text(axes)
    store = Home.locate(home).create()
    base, inflation, rates, both = run_campaign(folder / "grid.toml", store, 1, lambda name, work: work).cases
    be = [case.metrics["be"] for case in (base, inflation, rates, both)]
    assert both.interactions["be"] == pytest.approx(be[3] - be[2] - be[1] + be[0], abs=1e-6)
    assert 0 < both.interaction_errors["be"] < both.standard_errors["be"]
    assert not rates.interactions
    _, rows = database.query(store, "SELECT interaction FROM campaign_interactions WHERE name = 'be'")
    assert [tuple(row) for row in rows] == [(both.interactions["be"],)]


@pytest.mark.parametrize("name", ["ours.parquet", "ours.csv"])
def test_a_closing_on_its_own_export_gives_the_same_figures_and_errors(close, folder, home, name):
    drawn = close(RANDOM)
    assert command(["scenarios", drawn.run_id, "--out", str(folder / name), "--home", str(home)]) == 0
    read = close({"inputs.scenarios": name})
    assert main(read) == pytest.approx(main(drawn), rel=1e-9)
    assert read.standard_errors["be"] == pytest.approx(drawn.standard_errors["be"], rel=1e-6)
    assert any("64 trials give rough figures" in warning for warning in read.warnings)


def test_scenarios_that_left_the_cache_are_drawn_again(close, home, tmp_path):
    run, arguments = close(), ["--home", str(home), "--out"]
    assert command(["scenarios", run.run_id, *arguments, str(tmp_path / "before.parquet")]) == 0
    for file in Home.locate(home).cache.rglob("*.parquet"):
        file.unlink()
    assert command(["scenarios", run.run_id, *arguments, str(tmp_path / "after.parquet")]) == 0
    assert (tmp_path / "after.parquet").read_bytes() == (tmp_path / "before.parquet").read_bytes()
    assert command(["scenarios", run.run_id, *arguments, str(tmp_path / "after.xlsx")]) == 2


def test_a_file_that_fails_its_martingale_tests_stops_the_closing(close, folder, home):
    command(["scenarios", close().run_id, "--out", str(folder / "real_world.csv"), "--home", str(home)])
    table = pd.read_csv(folder / "real_world.csv")
    table.assign(deflator=table["deflator"] * 0.99 ** table["year"]).to_csv(folder / "real_world.csv", index=False)
    with pytest.raises(ClosingError, match=r"scenario tests failed.*risk-neutral"):
        close({"inputs.scenarios": "real_world.csv"})


def test_a_closing_on_simbels_folder_is_made_again_once_the_folder_is_gone(close, folder, home, public_data):
    shutil.copytree(public_data / "books" / "simbel" / "parametres" / "esg" / "ESG", folder / "ESG")
    with pytest.raises(InputError, match="start from another curve"):
        close({"inputs.scenarios": "ESG"})
    run, store = close({"inputs.scenarios": "ESG", "esg.vendor.rebase": True}), Home.locate(home)
    shutil.rmtree(folder / "ESG")
    assert run.metrics["esg.trials"] == 30
    assert run_closing(Graph(Cache(store.cache), 1), stored_folder(store, run), store).metrics == run.metrics


def test_caps_are_calibrated_on_and_their_fit_is_kept(close, folder, home):
    (folder / "caps.csv").write_text("maturity,strike,price\n1,0.02,0.0063\n")
    stated = {"real_mean_reversion": 0.05, "real_volatility": 0.007, "nominal_real": 1.0, "real_index": 0.1}
    run = close({"inputs.inflation_caps": "caps.csv", "esg.jarrow_yildirim": {"enabled": True, **stated}})
    # Real rates follow nominal ones, so only the index moves: at the money, a cap is worth F sigma / sqrt(2 pi).
    assert run.metrics["esg.index_volatility"] == pytest.approx(0.0063 * 1.03 / 1.02 * 2.506628, rel=1e-4)
    fit = pd.read_parquet(table_files(Home.locate(home), run.run_id)["inflation_cap_fit"])
    assert fit["model"].tolist() == pytest.approx([0.0063], rel=1e-5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shock.curve": {"shifts": 0.01, "relative_change": 0.5}}, "both additive and relative"),
        ({"shock.inflation.shifts": 5}, r"shock\.inflation\.shifts.*write 0\.05"),
        (RANDOM | {"inputs.inflation_caps": "one.csv"}, "1 maturities cannot settle 4 parameters"),
        (RANDOM | {"inputs.scenarios": "one.csv"}, "cannot add its own inflation"),
        ({"inputs.equity_volatilities": "one.csv", "esg.equity_implied_volatility": {"1": 0.2}}, "also given in"),
    ],
)
def test_settings_at_odds_are_refused_before_any_work(folder, home, changes, message):
    (folder / "one.csv").write_text("maturity,strike,price\n1,0.02,0.0063\n")
    with pytest.raises(InputError, match=message):
        preparation.read(Graph(Cache(Home.locate(home).create().cache), 1), Folder.open(folder, changes))


def test_the_add_on_is_fitted_on_a_history_and_printed_as_a_setting(tmp_path, capsys):
    rows = [f"{2000 + year},{year / 200},{0.04 + 0.25 * year / 200}" for year in range(10)]
    (tmp_path / "history.csv").write_text("\n".join(["year,inflation,lapse_rate", *rows]))
    assert command(["fit-inflation-lapses", str(tmp_path / "history.csv")]) == 0
    printed = capsys.readouterr()
    steps = tomllib.loads(printed.out)["behaviour"]["inflation_lapses"]
    assert [steps[0], steps[4], steps[-1]] == [[0, 0.001251], [0.04, 0.011314], [0.1, 0.025315]]
    assert "4.00%" in printed.out
    assert "never passed 4.5%" in printed.err
    (tmp_path / "history.csv").write_text("\n".join(["year,lapse_rate,inflation", *rows[:4]]))
    assert command(["fit-inflation-lapses", str(tmp_path / "history.csv"), "--json"]) == 2
    assert "there are 4 years" in capsys.readouterr().err


def test_lapses_that_fall_with_inflation_give_no_add_on(tmp_path, capsys):
    rows = [f"{2000 + year},{year / 200},{0.06 - year / 1000}" for year in range(6)]
    (tmp_path / "history.csv").write_text("\n".join(["year,inflation,lapse_rate", *rows]))
    assert command(["fit-inflation-lapses", str(tmp_path / "history.csv"), "--json"]) == 0
    fitted = json.loads(capsys.readouterr().out)
    assert (fitted["slope"], fitted["steps"]) == (pytest.approx(-0.2), [])
