import datetime
import logging
import shutil
from datetime import date

import pytest

from bilan.inbox import period_ends, survey
from bilan.store.home import Home
from deployments.plan import Plan
from flows.cli.main import run as bilan
from flows.orchestration import closing, inbox
from schemas.problems import ClosingError, InputError
from tests.inline import close

TODAY = date(2026, 4, 10)


@pytest.fixture
def folder(reference, tmp_path):
    return shutil.copytree(reference.folder, tmp_path / "inbox" / "2025-12-31")


def statuses(folder, runs=(), period="quarter"):
    return {entry.name: (entry.status, entry.detail) for entry in survey(folder.parent, period, TODAY, runs)}


def append(file, text):
    file.write_text(file.read_text() + text)


def test_the_period_ends_that_are_past():
    assert period_ends(date(2023, 12, 31), date(2024, 3, 31), "month") == [
        date(2023, 12, 31),
        date(2024, 1, 31),
        date(2024, 2, 29),
    ]
    assert period_ends(date(2023, 10, 15), date(2024, 4, 1), "quarter") == [date(2023, 12, 31), date(2024, 3, 31)]
    assert period_ends(None, date(2024, 1, 1), "quarter") == [date(2023, 12, 31)]


def test_the_survey_says_what_is_ready_and_what_is_missing(folder):
    for name in ("2025-06-30", "2026-06-30", "old", "2025-02-30"):
        (folder.parent / name).mkdir()
    (shutil.copytree(folder, folder.with_name("2025-09-30")) / "curve.csv").unlink()
    found = statuses(folder)
    assert {name: status for name, (status, _) in found.items() if status != "waiting"} == {
        "2025-02-30": "ignored", "2025-12-31": "ready", "2026-06-30": "ignored", "old": "ignored",
    }  # fmt: skip
    assert {name: detail for name, (status, detail) in found.items() if status == "waiting"} == {
        "2025-06-30": "closing.toml is missing",
        "2025-09-30": "curve.csv: the file does not exist",
        "2026-03-31": "there is no folder",
    }
    assert {"2026-01-31", "2026-02-28"} <= set(statuses(folder, period="month"))


def test_the_same_inputs_are_closed_and_any_others_are_not(folder, reference):
    def status():
        return statuses(folder, [reference.run])[folder.name][0]

    append(folder / "closing.toml", "# a comment\n")
    (folder / "notes.txt").touch()
    assert status() == "closed"
    for name, text in (("closing.toml", "[repo]\nenabled = true\n"), ("lapses.csv", "50,0.2\n")):
        content = (folder / name).read_bytes()
        append(folder / name, text)
        assert status() == "ready"
        (folder / name).write_bytes(content)
    append(folder / "closing.toml", "not TOML\n")
    assert status() == "refused"


@pytest.fixture
def look(folder, reference, tmp_path, monkeypatch):
    """One look at the inbox, with Prefect's part left out. It returns the folder's entry, and what happened."""
    home, happened = Home(shutil.copytree(reference.home.cache, tmp_path / "home" / "cache").parent), []

    def close_here(path, **_):
        happened.append("closing")
        return close(folder.with_name(path[-10:]), home.path)

    def look(while_settling=lambda: None):
        happened.clear()
        monkeypatch.setattr(inbox.time, "sleep", lambda _: while_settling())
        entries = inbox._Look(home, folder.parent, 1.0, "en").run("quarter", 0)
        return next(entry.status for entry in entries if entry.name == folder.name), happened

    monkeypatch.setattr(closing, "closing", close_here)
    monkeypatch.setattr(inbox, "announce", lambda event, path, _: path == folder and happened.append(event))
    monkeypatch.setattr(inbox, "get_run_logger", logging.getLogger)
    return look


def test_inputs_that_arrive_late_and_by_parts_are_closed_once(folder, look):
    lapses = (folder / "lapses.csv").read_text()
    (folder / "lapses.csv").unlink()
    assert look() == ("waiting", ["inputs.missing"])
    assert look() == ("waiting", [])
    (folder / "lapses.csv").write_text(lapses[:-3])
    assert look(lambda: (folder / "lapses.csv").write_text(lapses)) == ("waiting", ["inputs.missing"])
    assert look() == ("closed", ["closing"])
    assert look() == ("closed", [])
    shutil.move(folder, folder.with_name("archive"))
    (folder.parent / "2025-09-30").mkdir()
    assert look() == ("closed", [])


def test_bad_inputs_are_tried_once_and_a_breakdown_again(folder, look, monkeypatch):
    def broken(path, **_):
        raise ClosingError("the cluster is down")

    content = (folder / "lapses.csv").read_text()
    append(folder / "lapses.csv", "50,25\n")
    assert look() == ("refused", ["closing"])
    assert look() == ("refused", [])
    (folder / "lapses.csv").write_text(content)
    with monkeypatch.context() as patch:
        patch.setattr(closing, "closing", broken)
        assert look()[0] == "failed"
    assert look() == ("closed", ["closing"])


def test_a_schedule_is_an_interval_or_a_cron_line():
    assert Plan(schedule="90m").timing() == {"interval": datetime.timedelta(minutes=90).total_seconds()}
    assert Plan(schedule="0 6 * * 1-5").timing() == {"cron": "0 6 * * 1-5"}
    with pytest.raises(InputError, match="neither"):
        Plan(schedule="hourly").timing()


@pytest.mark.parametrize(
    "arguments", [["serve", "--host", "0.0.0.0"], ["serve", "--ratio-limit", "130"], ["deploy"], ["prune"]]
)
def test_what_is_unsafe_or_wrong_is_refused_before_anything_starts(arguments, tmp_path, monkeypatch):
    monkeypatch.setattr("flows.orchestration.server.served", lambda *_: pytest.fail("a server was started"))
    for name in ("BILAN_PASSWORD", "BILAN_SERVER"):
        monkeypatch.delenv(name, raising=False)
    assert bilan([*arguments, "--home", str(tmp_path / "home")]) == 2
    assert list(tmp_path.iterdir()) == []
