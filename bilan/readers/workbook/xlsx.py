"""The errors in a sheet of an xlsx file."""

import io
import posixpath
import re
from xml.etree import ElementTree

from bilan.readers.source import Source
from bilan.readers.workbook.errors import NO_RESULT, Place

WORKBOOK = "xl/workbook.xml"
# Most sheets have no sign of an error or of a formula with no value, and so need not be parsed a second time.
_SIGNS = (rb"""t=["']e["']""", rb"<(?:\w+:)?f\b[^>]*>(?:[^<]*</[\w:]+>)?\s*(?:</(?:\w+:)?c>|<(?:\w+:)?v\s*(?:/>|></))")


def errors(source: Source, name: str) -> dict[Place, str]:
    sheets = ElementTree.fromstring(source.unpacked(WORKBOOK)).iterfind(".//{*}sheet")
    links = {sheet.get("name"): link for sheet in sheets for key, link in sheet.items() if key.endswith("}id")}
    xml, found = linked_part(source, WORKBOOK, links[name]), dict[Place, str]()
    if not any(re.search(sign, xml) for sign in _SIGNS):
        return found
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}row"):
            row = int(element.get("r", row + 2)) - 1
            for position, cell in enumerate(element):
                if error := _error(cell):
                    found[row, _column(element[: position + 1])] = error
            element.clear()
    return found


def linked_part(source: Source, workbook: str, link: str) -> bytes:
    """The file of the zip that a link in the workbook's own stands for."""
    links = ElementTree.fromstring(source.unpacked(f"xl/_rels/{posixpath.basename(workbook)}.rels"))
    target = {each.get("Id"): each.attrib["Target"] for each in links}[link]
    return source.unpacked(posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"))


def _error(cell: ElementTree.Element) -> str | None:
    kind = cell.get("t", "n")
    if kind in ("s", "str", "inlineStr") or (kind != "e" and len(cell) == 1 and cell[0].tag.endswith("}v")):
        return None
    parts = {part.tag.rpartition("}")[2]: part.text for part in cell}
    if kind == "e":
        return parts.get("v") or "#ERROR!"
    return NO_RESULT if "f" in parts and not parts.get("v") else None


def _column(cells: list[ElementTree.Element]) -> int:
    """That of the last of these cells, which start a row. A cell that does not give its place follows the one before."""
    for after, cell in enumerate(reversed(cells)):
        if letters := re.match("[A-Z]+", cell.get("r", "")):
            return _column_number(letters[0]) - 1 + after
    return len(cells) - 1


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
