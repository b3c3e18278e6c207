"""The errors in a sheet of an xlsx file, and its extent."""

import io
import posixpath
import re
from xml.etree import ElementTree

from bilan.readers.source import Source
from bilan.readers.workbook.errors import NO_RESULT, Place
from schemas import limits

WORKBOOK = "xl/workbook.xml"
# Most sheets have no sign of an error or of a formula with no value, and so need not be parsed a second time.
_SIGNS = (rb"""t=["']e["']""", rb"<(?:\w+:)?f\b[^>]*>(?:[^<]*</[\w:]+>)?\s*(?:</(?:\w+:)?c>|<(?:\w+:)?v\s*(?:/>|></))")
_FILLED = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)([0-9]+)"[^>/]*>(?!</)')


def errors(source: Source, name: str) -> dict[Place, str]:
    """It also refuses a sheet that is too large to read."""
    sheets = ElementTree.fromstring(source.unpacked(WORKBOOK)).iterfind(".//{*}sheet")
    links = {sheet.get("name"): link for sheet in sheets for key, link in sheet.items() if key.endswith("}id")}
    xml, found = linked_part(source, WORKBOOK, links[name]), dict[Place, str]()
    _check_extent(source, name, xml)
    if not any(re.search(sign, xml) for sign in _SIGNS):
        return found
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}row"):
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element:
                place = re.fullmatch("([A-Z]+)([0-9]+)", cell.get("r", ""))
                row, column = (int(place[2]) - 1, _column_number(place[1]) - 1) if place else (row, column + 1)
                if cell.get("t") == "e":
                    found[row, column] = cell.findtext("{*}v") or "#ERROR!"
                elif (
                    cell.find("{*}f") is not None
                    and not cell.findtext("{*}v")
                    and "str" not in cell.get("t", "").lower()
                ):
                    found[row, column] = NO_RESULT
            element.clear()
    return found


def linked_part(source: Source, workbook: str, link: str) -> bytes:
    """The file of the zip that a link in the workbook's own stands for."""
    links = ElementTree.fromstring(source.unpacked(f"xl/_rels/{posixpath.basename(workbook)}.rels"))
    target = {each.get("Id"): each.attrib["Target"] for each in links}[link]
    return source.unpacked(posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"))


def _check_extent(source: Source, name: str, xml: bytes) -> None:
    """One stray cell far from the table would have the library allocate the whole rectangle up to it."""
    letters, rows = set(), 0
    for found in _FILLED.finditer(xml):
        letters.add(found[1])
        rows = max(rows, int(found[2]))
    last = max((each.decode() for each in letters), key=_column_number, default="")
    if rows * _column_number(last) > limits.SHEET_CELLS:
        message = f"the sheet `{name}` runs to cell {last}{rows}, above the limit of {limits.SHEET_CELLS:,} cells"
        raise source.refuse(message, "Clear what lies outside the table, or save it as CSV")


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
