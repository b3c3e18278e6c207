"""The command as a process of its own, and ways to wait on what it does."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
import pytest

from bilan.examples.folders import write_example
from bilan.store.runs import load_run, run_ids, table_files

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 600  # seconds
BILAN = (sys.executable, "-c", "from flows.cli.main import main; main()")


class Process:
    """Its output goes to files, so that it never blocks on a pipe."""

    def __init__(self, *command, **environment):
        if sys.platform == "win32":
            pytest.skip("these tests signal processes as only POSIX systems can")
        self._files = [tempfile.TemporaryFile() for _ in range(2)]  # noqa: SIM115
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("BILAN_")}
        self.popen = subprocess.Popen(
            [str(part) for part in command],
            stdin=subprocess.DEVNULL,
            stdout=self._files[0],
            stderr=self._files[1],
            env=inherited | {"PYTHONPATH": str(ROOT)} | environment,
            start_new_session=True,
            # A shell makes what it starts in the background ignore Ctrl-C, and children would inherit that.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    @property
    def out(self):
        return self._read(0)

    @property
    def err(self):
        return self._read(1)

    def _read(self, index):
        return os.pread(self._files[index].fileno(), 10_000_000, 0).decode()

    def descendants(self):
        with contextlib.suppress(psutil.NoSuchProcess):
            return psutil.Process(self.popen.pid).children(recursive=True)
        return []

    def wait_for(self, condition, pause=0.1):
        """Fails at once if the process ends first."""

        def met():
            ended, result = self.popen.poll() is not None, condition()
            assert result or not ended, self.err
            return result

        return wait_for(met, pause)

    def finish(self, status=0):
        assert self.popen.wait(PATIENCE) == status, self.err
        assert "Traceback" not in self.err, self.err
        return self

    def json(self):
        return json.loads(self.finish().out)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.popen.poll() is None:
            for process in (*self.descendants(), self.popen):
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
            self.popen.wait()


def bilan(*arguments, **environment):
    return Process(*BILAN, *arguments, **environment)


def wait_for(condition, pause=0.1, patience=PATIENCE):
    deadline = time.monotonic() + patience
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(pause)
    return result


def wait_until_gone(processes):
    def gone(process):
        try:
            return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_for(lambda: all(map(gone, processes)), patience=90)


def small_closing(folder):
    """The example that can be closed by hand, with volatility so that its figures depend on the draws."""
    write_example("by-hand", folder)
    file = folder / "closing.toml"
    file.write_text(file.read_text().replace("equity_volatility = 0\n", "equity_volatility = 0.1\n"))
    return folder


def assert_whole(home, tables):
    """Every run that can be seen has its record and all its tables."""
    for run_id in run_ids(home):
        assert load_run(home, run_id).run_id == run_id and set(table_files(home, run_id)) == set(tables)
