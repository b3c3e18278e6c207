"""What Windows does differently, as far as another system can show it."""

import ast
import io
import sys
from pathlib import Path

import pytest

from bilan.fingerprint import ROOT
from bilan.store import files
from flows.cli import main
from flows.cli.output import command_line

SOURCES = [ROOT / "run.py"] + [
    file for package in ("bilan", "deployments", "flows", "schemas", "tasks") for file in (ROOT / package).rglob("*.py")
]


def takes_the_default_encoding(call):
    name, keywords = ast.unparse(call.func), [ast.unparse(each) for each in call.keywords]
    if any(each.startswith("encoding=") for each in keywords):
        return False
    if name.endswith(".open"):  # `Folder.open(path)` and the like take an argument that is no mode
        return all(isinstance(each, ast.Constant) and "b" not in str(each.value) for each in call.args)
    return name.endswith((".read_text", ".write_text")) or "text=True" in keywords


def test_no_text_is_read_or_written_in_the_systems_own_encoding():
    def faults(text):
        calls = (node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Call))
        return [ast.unparse(call) for call in calls if takes_the_default_encoding(call)]

    assert len(faults("a.open(); a.open('w'); a.read_text(); a.write_text(b); run(a, text=True); a.open('rb')")) == 5
    assert {file: found for file in SOURCES if (found := faults(file.read_bytes()))} == {}


@pytest.fixture
def held(monkeypatch):
    """Each item stands for one rename that fails because another program has the file open."""
    refusals, replace = [], Path.replace

    def refusing(self, target):
        if refusals:
            raise PermissionError(13, refusals.pop(), str(self))
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(files, "_RETRIES", (0, 0, 0))
    return refusals


def test_a_result_is_stored_though_an_antivirus_holds_it_for_a_moment(held, tmp_path):
    held += ["Accès refusé"] * 3
    with files.whole_folder(tmp_path / "run") as partial:
        (partial / "figures").write_bytes(b"1")
    assert (tmp_path / "run" / "figures").read_bytes() == b"1" and not held


def test_a_workbook_that_excel_has_open_is_named_and_left_whole(held, tmp_path):
    files.write_atomically(tmp_path / "qrt.xlsx", b"earlier")
    held += ["Accès refusé"] * 4
    with pytest.raises(PermissionError, match=r"qrt\.xlsx cannot be written\. Close it if Excel"):
        files.write_atomically(tmp_path / "qrt.xlsx", b"later")
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == {"qrt.xlsx": b"earlier"}


def test_a_path_that_is_too_long_is_not_called_missing(tmp_path, monkeypatch):
    def refusing(self, content):
        raise FileNotFoundError(2, "No such file or directory", "C:\\" + "x" * 257)

    monkeypatch.setattr(Path, "write_bytes", refusing)
    with pytest.raises(FileNotFoundError, match="too long for Windows"):
        files.write_atomically(tmp_path / "file", b"")


@pytest.mark.parametrize("encoding", ["cp1252", "cp850"])
def test_what_a_code_page_lacks_does_not_stop_a_command(tmp_path, monkeypatch, encoding):
    output = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", output)
    monkeypatch.setattr(sys, "argv", ["bilan", "init", str(tmp_path / "Clôture Łódź")])
    monkeypatch.setattr(main.os, "environ", {})
    monkeypatch.setattr(main.gc, "freeze", lambda: None)
    with pytest.raises(SystemExit) as ended:
        main.main()
    output.seek(0)
    assert ended.value.code == 0 and "Clôture ?ód?" in output.read()


def test_a_suggested_command_can_be_pasted(monkeypatch):
    monkeypatch.setenv("BILAN_COMMAND", "py run.py")
    assert command_line("close", "Ma clôture") == 'py run.py close "Ma clôture"'
