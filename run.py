"""Set up `.venv` from the lock file if need be, then run bilan or its tests. Needs only Python 3.11+.

python3 run.py demo        any bilan command
python3 run.py test        the tests; further arguments go to pytest
python3 run.py install     the set-up alone
"""

from __future__ import annotations

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")
LOCK = ROOT / "requirements.lock"
LONGEST_NAME = 160  # characters in the longest path under .venv, which is one of Prefect's


def succeeds(*command: str) -> bool:
    # Standard output is kept for the command itself, which may print JSON.
    return subprocess.call(command, stdout=sys.stderr) == 0


def check_room_for_names() -> None:
    """Unless long paths are on, Windows stops at 260 characters, and an install would fail halfway."""
    VENV.mkdir(exist_ok=True)
    probe = VENV / ("x" * LONGEST_NAME)
    try:
        probe.touch()
    except OSError:
        sys.exit(
            f"The path of {ROOT} is too long for this system. Move the folder to a shorter one, such as C:\\bilan."
        )
    probe.unlink()


def install() -> None:
    stamp = VENV / "installed"
    wanted = hashlib.sha256(LOCK.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text(encoding="ascii") == wanted:
        return
    print("Installing bilan into .venv (once, about a minute)...", file=sys.stderr)
    check_room_for_names()
    venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    packages = ("--quiet", "--requirement", str(LOCK), "--editable", str(ROOT))
    pip = (PYTHON, "-m", "pip", "--disable-pip-version-check", "install")
    uv = (PYTHON, "-m", "uv", "pip", "install", "--python", PYTHON, "--compile-bytecode")
    # uv is several times faster, but only pip reads a company's pip.conf.
    if not (succeeds(*pip, "-qq", "uv") and succeeds(*uv, *packages)) and not succeeds(*pip, *packages):
        sys.exit("The installation failed: see the messages above.")
    stamp.write_text(wanted, encoding="ascii")


def hand_over(*command: str) -> int:
    """Ctrl-C and other signals are the command's to handle, so that it can stop cleanly."""
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file runs before any version is enforced
        sys.exit("bilan needs Python 3.11 or later.")
    install()
    if arguments == ["install"]:
        return 0
    if arguments[:1] == ["test"]:
        os.chdir(ROOT)
        os.environ["PYTHONUTF8"] = "1"
        return hand_over(PYTHON, "-m", "pytest", "--numprocesses=2", "--dist=loadfile", *arguments[1:])
    os.environ["BILAN_COMMAND"] = subprocess.list2cmdline(["py" if os.name == "nt" else "python3", sys.argv[0]])
    return hand_over(str(SCRIPTS / "bilan"), *arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
