"""The `bilan` command. Commands import what they need late, so that help answers at once."""

import gc
import os
import sys
from collections.abc import Callable, Sequence

from cyclopts import App, CycloptsError, Parameter

from flows.cli import (
    audit,
    closing,
    curve,
    explaining,
    exports,
    fits,
    importing,
    inputs,
    report,
    results,
    serving,
    studies,
)
from schemas.problems import ClosingError, InputError

app = App(
    name="bilan",
    help="The Solvency II closing of a French life savings insurer.",
    default_parameter=Parameter(negative=()),
    result_action="return_value",
)
_COMMANDS: tuple[Callable[..., None], ...] = (
    closing.demo,
    inputs.init,
    importing.app,
    inputs.validate,
    closing.close,
    closing.campaign,
    studies.project,
    studies.forecast,
    curve.curve,
    results.runs,
    results.show,
    results.sql,
    explaining.explain,
    explaining.diff,
    report.report,
    exports.contracts,
    exports.qrt,
    exports.scenarios,
    fits.fit_inflation_lapses,
    fits.fit_cap,
    fits.fit_switching,
    audit.replay,
    audit.final,
    audit.prune,
    audit.rebuild,
    serving.serve,
    serving.deploy,
)
for _order, _command in enumerate(_COMMANDS):
    if isinstance(_command, App):
        _command.sort_key = _order
        app.command(_command)
    else:
        app.command(_command, sort_key=_order)


def run(arguments: Sequence[str]) -> int:
    """Run a command and return its exit status: 0 done, 2 bad input or usage, 1 anything else."""
    try:
        app(list(arguments), exit_on_error=False)
    except CycloptsError:
        return 2
    except InputError as error:
        from flows.cli.output import print_problems

        print_problems(error.problems)
        return 2
    except (ClosingError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    return 0


def main() -> None:
    # The kernel does its own threading, which `--threads` caps.
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    status = run(sys.argv[1:])
    gc.freeze()  # or the interpreter spends seconds collecting the libraries as it exits
    sys.exit(status)
