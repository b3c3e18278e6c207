"""How long the kernel takes to compile, and whether its steps on cohorts come out as vector instructions."""

import json
import re
import subprocess
import sys
from functools import partial
from unittest import mock

from benchmarks.measure import Result, report, seconds

# Arithmetic on doubles, on x86 and on ARM.
_VECTOR = re.compile(r"\bv?(?:add|sub|mul|div|min|max)pd\b|\bf(?:add|sub|mul|div|min|max)\w*\s+[vz]\d+\.2?d")


def _compile() -> None:
    """Runs in a process of its own, with no disk cache, since numba keeps no assembly for what it loads."""
    from bilan.alm.kernel import compiler

    steps, make_step = [], compiler.cohort_step

    def kept(function: compiler.Function) -> compiler.Function:
        steps.append(step := make_step(function))
        return step

    with mock.patch.multiple(compiler, cache_folder=lambda _: None, cohort_step=kept):
        from benchmarks.kernel import EVERY_LAW, unmergeable_book
        from bilan.alm.projection import project

        taken = [seconds(partial(project, *unmergeable_book(100, 64, changes))) for changes in (None, EVERY_LAW)]
    assembly = [text for step in steps for text in step.inspect_asm().values()]
    vectorised = [bool(_VECTOR.search(text)) for text in assembly]
    print(json.dumps([taken, vectorised, sorted(set(re.findall(r"[yz]mm", "".join(assembly))))]))


def measure() -> list[Result]:
    command = [sys.executable, "-c", "from benchmarks.compilation import _compile; _compile()"]
    (plain, laws), vectorised, registers = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    width = {"ymm": ", 256 bits", "zmm": ", 512 bits"}[registers[-1]] if registers else ""
    return [
        Result(
            "Compiling the kernel, once per install",
            f"{plain:.0f} s, and {laws:.0f} s for the behaviour laws",
            "under a minute",
            plain + laws < 60,
        ),
        Result(
            "Steps on cohorts that use vector instructions",
            f"{sum(vectorised)} of {len(vectorised)}{width}",
            "all",
            bool(vectorised) and all(vectorised),
        ),
    ]


if __name__ == "__main__":
    report(measure())
