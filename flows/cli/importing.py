"""`bilan import`: other models' inputs, as a closing folder."""

from pathlib import Path

from cyclopts import App

from flows.cli.options import JsonOption, UnusedHome
from schemas.problems import InputError, Problem, errors

app = App(name="import", help="Turn another model's inputs into a closing folder.")


@app.command
def simbel(
    folder: Path,
    /,
    *,
    out: Path,
    date: str | None = None,
    curve: Path | None = None,
    json: JsonOption = False,
    home: UnusedHome = None,
) -> None:
    """Write a closing folder from SimBEL's inputs, and list what could not be carried over.

    Parameters
    ----------
    folder
        SimBEL's `input` folder, or a flat folder with its columns, as model_alm has.
    out
        A new or empty folder.
    date
        The closing date, which SimBEL's files do not give. Default: 2024-12-31.
    curve
        A curve file. Default: the opening curve of the folder's scenarios.
    """
    from bilan.readers.folder import Folder
    from bilan.readers.simbel import NOTES_FILE, import_simbel
    from bilan.readers.validation import validate_folder
    from flows.cli.output import command_line, print_json, without_repeats
    from schemas.base import parse_date

    try:
        day = parse_date(date) if date else None
    except ValueError as error:
        message, _, remedy = str(error).rpartition("|")
        raise InputError([Problem("--date", message, remedy)]) from None
    imported = import_simbel(folder, day, curve)
    imported.write(out)
    found = errors(validate_folder(Folder.open(out)).problems)
    if json:
        print_json({"notes": [vars(note) for note in imported.notes], "errors": list(map(str, found))})
        return
    print(f"{imported.report()}\nWrote {out}. This list is also in its {NOTES_FILE}.")
    if found:
        print("\nBefore it can be closed:", *(f"- {problem}" for problem in without_repeats(found)), sep="\n")
    imbalances = [problem for problem in found if "accept_imbalance" in problem.remedy]
    if imbalances:
        print(
            "\nThe book does not balance. It is best to move any surplus assets to the portfolio `shareholder` in assets.csv."
            "\nA surplus left in the fund bears investment expenses, which count in the best estimate and can swamp it."
            "\nTo close with the gap in the fund all the same, run:"
        )
    else:
        print("\nThen run:")
    accepted = [word for problem in imbalances for word in ("--set", f"{problem.column}.accept_imbalance=true")]
    print(f"  {command_line('close', out, *accepted)}")
