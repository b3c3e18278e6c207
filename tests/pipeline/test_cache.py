import shutil
from pathlib import Path

import pytest

from bilan import fingerprint
from bilan.alm.shock import Shock
from bilan.examples.folders import write_example
from bilan.readers.folder import Folder
from bilan.store import codec
from bilan.store.cache import Cache
from bilan.store.home import Home
from bilan.store.runs import run_ids
from flows import preparation
from flows.graph import Graph
from schemas.problems import ClosingError, InputError
from tasks import project, step
from tests.inline import close

SMALL = {"esg.scenarios": 256, "esg.horizon": 10}


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    root = tmp_path_factory.mktemp("first")
    write_example("synthetic", root / "closing", contracts=60, bonds=60)
    return root, close(root / "closing", root / "home", SMALL)


@pytest.fixture
def root(first, tmp_path):
    """A copy of the first closing and its home, in another place."""
    return Path(shutil.copytree(first[0], tmp_path / "copy"))


@pytest.fixture
def edit(tmp_path, monkeypatch):
    """From then on, hashes are those of a copy of the source in which one file is edited."""

    def edit(file):
        source = tmp_path / "source"
        for package in ("bilan", "schemas", "tasks"):
            shutil.copytree(fingerprint.ROOT / package, source / package, ignore=shutil.ignore_patterns("__pycache__"))
        with (source / file).open("a") as text:
            text.write("# edited\n")
        for module in (step, codec):
            monkeypatch.setattr(module, "source_hash", lambda name: fingerprint.source_hash(name, source))

    return edit


def again(root, changes=None):
    return close(root / "closing", root / "home", SMALL | (changes or {}))


def stages(run):
    return {name.partition(".")[0] for name in run.tasks["ran"]}


def test_a_second_run_recomputes_nothing(first, root):
    run = again(root)
    assert run.tasks == {"ran": [], "cached": first[1].tasks["ran"]}
    assert (run.metrics, run.standard_errors, run.warnings) == (
        first[1].metrics,
        first[1].standard_errors,
        first[1].warnings,
    )
    assert stages(first[1]) == {
        "ingest",
        "validate",
        "calibrate",
        "scenarios",
        "project",
        "scr",
        "liquidity",
        "aggregate",
    }


def test_changing_expenses_reruns_no_calibration_or_scenarios(first, root):
    run = again(root, {"expenses.per_policy": 40})
    assert stages(run) == {"validate", "project", "scr", "liquidity", "aggregate"}
    assert run.metrics["be"] > first[1].metrics["be"]


def test_changing_what_no_projection_reads_reruns_none(root):
    assert stages(again(root, {"own_funds.foreseeable_dividends": 1000, "entity": "Other"})) == {
        "validate",
        "scr",
        "aggregate",
    }


def test_changing_the_equity_shock_reruns_only_its_projections(root):
    ran = again(root, {"market.symmetric_adjustment": -0.05}).tasks["ran"]
    assert [name for name in ran if name.startswith("project")] == [
        "project.market.equity.equity_1",
        "project.market.equity.equity_2",
    ]


def test_editing_an_input_reruns_what_depends_on_it_and_equals_a_fresh_closing(root):
    (root / "closing" / "lapses.csv").write_text("seniority,rate\n0,0.08\n")
    run = again(root)
    assert {"ingest.lapses", "project.central"} <= set(run.tasks["ran"])
    assert {"ingest.assets", "calibrate.model", "scenarios.generate"} <= set(run.tasks["cached"])
    assert run.metrics == close(root / "closing", root / "fresh", SMALL, threads=3).metrics


@pytest.mark.parametrize(
    ("file", "rerun", "kept"),
    [
        ("bilan/alm/kernel/provisions.py", "project.central", "scenarios.generate"),
        ("bilan/esg/sobol.py", "scenarios.generate", "ingest.assets"),
        ("bilan/scr/operational.py", "scr.operational", "project.central"),
        ("bilan/liquidity/indicators.py", "liquidity.position", "scr.basic"),
        ("bilan/readers/values.py", "ingest.lapses", "scenarios.generate"),
    ],
)
def test_editing_the_library_reruns_what_depends_on_it(root, edit, file, rerun, kept):
    edit(file)
    run = again(root)
    assert rerun in run.tasks["ran"] and kept in run.tasks["cached"]


def test_editing_code_that_a_task_reaches_only_through_its_input_reruns_it(tmp_path, edit):
    """No projection imports the eurocroissance kernel: the position brings it."""

    def key():
        graph = Graph(Cache(tmp_path / "cache"), 1)
        folder = Folder.open(tmp_path / "closing", {"esg.scenarios": 64, "esg.accept_failed_tests": True})
        shared = preparation.prepare(graph, preparation.read(graph, folder))
        given = {"position": shared.start.position, "scenarios": shared.scenarios, "shock": Shock()}
        return graph.outcome(graph.add("project", project.value, **given)).key

    write_example("eurocroissance", tmp_path / "closing")
    before = key()
    edit("bilan/eurocroissance/kernel/contracts.py")
    assert key() != before


def test_a_task_keeps_the_hash_of_its_code_when_an_upgrade_replaces_the_files(monkeypatch):
    loaded = fingerprint.source_hash("tasks.project")
    for remembered in (fingerprint.source_hash, fingerprint._read):
        remembered.cache_clear()
    task = step.Step(project.value.function)
    monkeypatch.setattr(Path, "read_bytes", lambda _: b"# another version")
    assert step.Call("project", task, {}, None, 1).code.checked() == loaded


def test_a_folder_left_by_an_upgrade_does_not_hide_the_module_of_its_name(tmp_path):
    def hashed(version):
        (tmp_path / version / "tasks" / "one" / "__pycache__").mkdir(parents=True)
        (tmp_path / version / "tasks" / "one.py").write_text(f"VERSION = {version}")
        return fingerprint.source_hash("tasks.one", tmp_path / version)

    assert hashed("1") != hashed("2")


@pytest.mark.parametrize("damage", [Path.unlink, lambda file: file.write_bytes(file.read_bytes()[:1000])])
def test_a_deleted_or_truncated_cache_file_is_rebuilt(first, root, damage):
    (scenarios,) = (root / "home" / "cache" / "objects").glob("*.parquet")
    content = scenarios.read_bytes()
    damage(scenarios)
    run = again(root)
    assert run.tasks["ran"] == ["scenarios.generate"] and run.metrics == first[1].metrics
    assert scenarios.read_bytes() == content


def test_a_damaged_index_is_a_miss(first, root):
    for entry in (root / "home" / "cache" / "tasks").iterdir():
        entry.write_text('{"": "abc')
    run = again(root)
    assert run.tasks["cached"] == [] and run.metrics == first[1].metrics


def test_bad_input_computes_and_stores_nothing(first, root):
    before = set((root / "home" / "cache" / "tasks").iterdir())
    with pytest.raises(InputError, match="differ by"):
        again(root, {"funds.general.ppb": 1e9, "esg.seed": 5})
    assert set((root / "home" / "cache" / "tasks").iterdir()) == before
    assert run_ids(Home(root / "home")) == [first[1].run_id]


def test_failed_scenario_tests_stop_the_closing_unless_accepted(root, monkeypatch):
    monkeypatch.setattr("bilan.esg.validation._ROUNDING", -1e-3)
    with pytest.raises(ClosingError, match="scenario tests failed"):
        again(root, {"esg.seed": 2})
    assert any(
        "scenario tests failed" in text
        for text in again(root, {"esg.seed": 2, "esg.accept_failed_tests": True}).warnings
    )
