import re
import subprocess
import sys
from pathlib import Path

import pytest

from flows import api
from tests.explaining.conftest import SMALL

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.slow
def test_the_notebook_page_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("BILAN_HOME", raising=False)
    names = {}
    for block in re.findall(
        r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(encoding="utf-8"), re.DOTALL
    ):
        exec(block, names)
    base = names["base"]
    assert names["central"].loc["be", "value"] == base["be"] == base.metrics.loc["be", "value"]
    assert names["costly"]["own_funds"] < base["own_funds"]
    assert set(api.sql("SELECT value FROM metrics WHERE name = 'scr'")["value"]) == {
        base["scr"],
        names["costly"]["scr"],
    }
    assert (tmp_path / "change.xlsx").is_file()


def test_a_campaign_is_a_data_frame(close, example, home, tmp_path):
    file = tmp_path / "campaign.toml"
    file.write_text(f'closing = "{example("by-hand").as_posix()}"\n[axes]\n"tax.rate" = [0.25, 0.3]\n')
    cases = api.campaign(file, home=home, threads=1)
    assert cases["tax.rate"].tolist() == [0.25, 0.3]
    assert cases["scr"].iloc[0] == close(example("by-hand"))["scr"]


def test_bad_input_raises_with_its_problems(close, example):
    with pytest.raises(api.InputError) as raised:
        close(example("resilient"), SMALL | {"tax.rate": 25})
    assert [problem.column for problem in raised.value.problems if problem.severity == "error"] == ["tax.rate"]


@pytest.mark.slow
def test_it_leaves_the_users_own_prefect_alone():
    check = "import sys, flows.api; sys.exit('prefect' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], cwd=ROOT, check=False).returncode == 0
