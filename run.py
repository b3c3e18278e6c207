"""Set up `.venv` from the lock file if need be, then run bilan or its tests. Needs only Python 3.11+.

python3 run.py demo        any bilan command
python3 run.py test        the tests; further arguments go to pytest
python3 run.py install     the set-up alone
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")
LOCK = ROOT / "requirements.lock"


def succeeds(*command: str) -> bool:
    # Standard output is kept for the command itself, which may print JSON.
    return subprocess.call(command, stdout=sys.stderr) == 0


def install() -> None:
    stamp = VENV / "installed"
    wanted = hashlib.sha256(LOCK.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing bilan into .venv (once, about a minute)...", file=sys.stderr)
    venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    packages = ("--quiet", "--requirement", str(LOCK), "--editable", str(ROOT))
    pip = (PYTHON, "-m", "pip", "--disable-pip-version-check", "install")
    uv = (PYTHON, "-m", "uv", "pip", "install", "--python", PYTHON, "--compile-bytecode")
    # uv is several times faster, but only pip reads a company's pip.conf.
    if not (succeeds(*pip, "-qq", "uv") and succeeds(*uv, *packages)) and not succeeds(*pip, *packages):
        sys.exit("The installation failed: see the messages above.")
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file runs before any version is enforced
        sys.exit("bilan needs Python 3.11 or later.")
    install()
    if arguments == ["install"]:
        return 0
    if arguments[:1] == ["test"]:
        return subprocess.call(
            [PYTHON, "-m", "pytest", "--numprocesses=2", "--dist=loadfile", *arguments[1:]], cwd=ROOT
        )
    try:
        return subprocess.call([str(SCRIPTS / "bilan"), *arguments])
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
