"""The errors in a sheet of an ods file."""

import io
import re
from xml.etree import ElementTree

from bilan.readers.source import Source
from bilan.readers.workbook.errors import ERROR, NO_RESULT, Place

CONTENT = "content.xml"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"
_MOST_REPEATS = 1000  # enough to refuse the table


def errors(source: Source, name: str) -> dict[Place, str]:
    xml, found = source.unpacked(CONTENT), dict[Place, str]()
    if not re.search(rb""":formula=|value-type=["']error""", xml):
        return found
    sheet, row = None, 0
    for event, element in ElementTree.iterparse(io.BytesIO(xml), ("start", "end")):
        if event == "start" and element.tag == f"{_TABLE}table":
            sheet, row = element.get(f"{_TABLE}name"), 0
        elif event == "end" and element.tag == f"{_TABLE}table-row":
            height, column = int(element.get(f"{_TABLE}number-rows-repeated", 1)), 0
            for cell in element if sheet == name else ():
                width = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                if error := _error(cell):
                    rows, columns = (range(min(count, _MOST_REPEATS)) for count in (height, width))
                    found |= {(row + down, column + across): error for down in rows for across in columns}
                column += width
            row += height
            element.clear()
    return found


def _error(cell: ElementTree.Element) -> str | None:
    """The format has no type for errors. Programs add their own, or store a 0 or an empty text under the one shown."""
    types = [value for key, value in cell.items() if key.endswith("}value-type")]
    if "error" not in types and cell.get(f"{_TABLE}formula") is None:
        return None
    paragraph = cell.find(_PARAGRAPH)
    shown = "" if paragraph is None else "".join(paragraph.itertext())
    if re.fullmatch(ERROR, shown):
        return shown
    return "#ERROR!" if "error" in types else NO_RESULT if not types and paragraph is None else None
