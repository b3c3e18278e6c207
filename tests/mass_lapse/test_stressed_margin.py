import pytest

from tests.companies import NO_DEATHS, NO_TAX, STILL, Company


def test_the_risk_margin_after_an_instant_lapse_is_that_of_the_book_that_is_left(close, tmp_path):
    points = [{"unit_linked_reserve": 1000, "unit_linked_loading": 0.01}]
    changes = {**STILL, **NO_TAX, "funds": {}, "esg.scenarios": 8}
    folder = Company(points, changes=changes, lapses=0.05, mortality=NO_DEATHS).write(tmp_path)
    (folder / "run.toml").write_text("lapses.instant = 0.3")
    assert close(folder, {"stress": "run.toml"})["risk_margin"] == pytest.approx(0.7 * close(folder)["risk_margin"])
