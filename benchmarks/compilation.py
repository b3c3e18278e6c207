"""How long the kernel takes to compile, and whether its loops over cohorts come out as vector instructions."""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest import mock

from benchmarks.measure import Result, report, seconds

# Arithmetic on doubles, on x86 and on ARM.
_VECTOR = re.compile(r"\bv?(?:add|sub|mul|div|min|max)pd\b|\bf(?:add|sub|mul|div|min|max)\w*\s+[vz]\d+\.2?d")
_LOOPS = ("take_exits", "sum_entitlements", "credit")


def _compile() -> None:
    """Runs in a process of its own, with no disk cache, since numba keeps no assembly for what it loads."""
    from bilan.alm.kernel import compiler

    with mock.patch.object(compiler, "cache_folder", return_value=None), tempfile.TemporaryDirectory() as scratch:
        from bilan.alm.kernel import liabilities
        from bilan.alm.projection import project
        from flows import api

        model = api.model(api.init(Path(scratch, "closing")), {"esg.scenarios": 64}, home=Path(scratch, "home"))
        taken = seconds(lambda: project(*model).contracts.best_estimates(model.position.book))
    assembly = {name: "".join(getattr(liabilities, name).inspect_asm().values()) for name in _LOOPS}
    vectors = {name: len(_VECTOR.findall(text)) for name, text in assembly.items()}
    print(
        json.dumps(
            [taken, vectors, sorted({width for text in assembly.values() for width in re.findall(r"[yz]mm", text)})]
        )
    )


def measure() -> list[Result]:
    command = [sys.executable, "-c", "from benchmarks.compilation import _compile; _compile()"]
    taken, vectors, registers = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    width = {"ymm": ", 256 bits", "zmm": ", 512 bits"}[registers[-1]] if registers else ""
    done = sum(count > 0 for count in vectors.values())
    return [
        Result("Compiling the kernel, once per install", f"{taken:.0f} s", "under a minute", taken < 60),
        Result(
            "Loops over cohorts that use vector instructions",
            f"{done} of {len(_LOOPS)}{width}",
            "all",
            done == len(_LOOPS),
        ),
    ]


if __name__ == "__main__":
    report(measure())
