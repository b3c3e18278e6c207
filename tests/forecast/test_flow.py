import json
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from bilan.readers.forecast import ForecastFile
from bilan.readers.source import DATA
from bilan.report.board.words import say
from bilan.report.studies import study_report
from bilan.store import database
from bilan.store.cache import Cache
from bilan.store.home import Home
from bilan.store.studies import load_tables
from flows.forecast import run_forecast
from flows.graph import Graph
from schemas.problems import InputError
from tests.forecast.simulated import example

EXAMPLE = DATA / "examples" / "forecast"


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return Home.locate(tmp_path_factory.mktemp("home")).create()


def forecast(home, path=EXAMPLE, **changes):
    return run_forecast(Graph(Cache(home.cache), 1), ForecastFile.open(path, changes), home)


def opening(home, study, language):
    return [
        say(block.text, language) for block in study_report(home, study).sections[0].shown() if hasattr(block, "text")
    ]


def test_the_example_is_simulated_and_says_so(home):
    assert (EXAMPLE / "simulated.csv").read_text(encoding="utf-8") == example()
    study = forecast(home)
    assert study.document()["simulated"] and "simulated" in study.warnings[0]
    assert "simulated" in opening(home, study, "en")[1] and "simulées" in opening(home, study, "fr")[1]


def test_a_changed_shock_reruns_that_shock_alone(home):
    forecast(home)
    assert forecast(home, **{"shocks.both.periods": 3}).tasks["ran"] == ["forecast.shock.both"]


def test_results_are_in_the_database(home):
    study = forecast(home)
    where = f"WHERE forecast_id = '{study.study_id}'"
    _, rows = database.query(
        home, f"SELECT period, value FROM forecast_paths {where} AND series = 'net_inflow' ORDER BY 1"
    )
    assert rows == [(row["period"], row["value"]) for row in study.summary["net_inflow"]]
    assert database.query(home, f"SELECT summary->>'rank' FROM forecasts {where}")[1] == [(str(study.summary["rank"]),)]
    for name, table in load_tables(home, study).items():
        assert database.query(home, f"SELECT count(*) FROM forecast_{name} {where}")[1] == [(len(table),)]


def test_premiums_less_benefits_is_the_net_inflow(home):
    paths = load_tables(home, forecast(home, EXAMPLE / "apart.toml"))["paths"].set_index(["series", "period"])
    net, premiums, benefits = (paths.loc[name] for name in ("net_inflow", "premiums", "benefits"))
    assert net["value"].tolist() == pytest.approx((premiums["value"] - benefits["value"]).tolist())
    assert (net["standard_error"] < premiums["standard_error"] + benefits["standard_error"]).all()


def test_a_model_that_loses_to_the_naive_forecast_says_so_first(home, tmp_path):
    folder = shutil.copytree(EXAMPLE, tmp_path / "seasons")
    table = pd.read_csv(folder / "simulated.csv")
    # A seasonal pattern that one lag cannot see, and that repeating last year gets right.
    table["net_inflow"] += np.resize([30, 30, -30, -30], len(table))
    table.to_csv(folder / "simulated.csv", index=False)
    study = forecast(home, folder, **{"model.lag": 1})
    assert not study.summary["beats_naive"]
    assert opening(home, study, "en")[0].startswith("The model does not beat the naive forecast")
    assert opening(home, study, "fr")[0].startswith("Le modèle ne bat pas")


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"start": "2015Q1"}, "the history is too short: the series share 40 periods"),
        ({"target": "inflow"}, "Did you mean `net_inflow`"),
        ({"premiums": "inflation"}, "not defined once"),
        ({"end": "2020-03"}, "not a quarterly period"),
        ({"shocks.both.periods": 8}, "leaves nothing to forecast"),
        ({"series.inflation.column": "short_rate"}, "inflation, short_rate cannot be told"),
        ({"series.inflation.file": "a.csv", "series.short_rate.file": "b.csv"}, "(?s)a.csv: the file does not.*b.csv"),
    ],
)
def test_bad_input_is_refused(home, changes, reason):
    with pytest.raises(InputError, match=reason):
        forecast(home, **changes)


@pytest.mark.slow
def test_the_command_leaves_a_sound_page(tmp_path):
    from tests.browser import opened

    command = [sys.executable, "-c", "from flows.cli.main import main; main()", "forecast", str(EXAMPLE), "--json"]
    done = subprocess.run([*command, "--lang", "fr", "--home", str(tmp_path)], capture_output=True, check=True)
    with opened(tmp_path / "reports" / f"{json.loads(done.stdout)['forecast_id']}.html") as visit:
        visit.assert_sound()
