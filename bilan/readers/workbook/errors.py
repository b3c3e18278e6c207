"""Cells that hold an error such as `#N/A`, or a formula saved without its result."""

Place = tuple[int, int]  # a row and a column, from 0

NO_RESULT = "#(a formula saved without its result)"
# As Excel, in English and French, and LibreOffice show them. Data terminals add a reason, as in `#N/A Invalid Security`.
ERROR = r"(?i)#(?:N/A\b.*|N\.A\.|DIV/0 ?!|[A-ZÉ_]+ ?[!?]|GETTING_DATA|#{2,}|\(a formula .*)|Err ?: ?[0-9]{3}"
_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def by_code(code: int) -> str:
    """Excel's binary formats store an error as one byte."""
    return _CODES.get(code, "#ERROR!")
