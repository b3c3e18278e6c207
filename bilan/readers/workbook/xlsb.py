"""The errors in a sheet of an xlsb file, which is a zip of streams of records ([MS-XLSB])."""

from collections.abc import Iterator

from bilan.readers.source import Source
from bilan.readers.workbook.errors import Place, by_code
from bilan.readers.workbook.xlsx import linked_part

WORKBOOK = "xl/workbook.bin"
_ROW, _SHEET = 0, 156
_CELLS, _NEXT_CELLS = (*range(1, 12), 62), range(12, 19)  # the second kind follows a cell, and gives no column
_ERROR_AT = {3: 8, 11: 8, 14: 4}  # where the code is, in each kind of record that holds an error


def errors(source: Source, name: str) -> dict[Place, str]:
    sheets = (_texts(data[8:]) for kind, data in _records(source.unpacked(WORKBOOK)) if kind == _SHEET)
    link = {sheet: link for link, sheet in sheets}[name]
    found, row, column = {}, 0, -1
    for kind, data in _records(linked_part(source, WORKBOOK, link)):
        if kind == _ROW:
            row, column = int.from_bytes(data[:4], "little"), -1
        elif kind in _CELLS:
            column = int.from_bytes(data[:4], "little")
        elif kind in _NEXT_CELLS:
            column += 1
        if kind in _ERROR_AT:
            found[row, column] = by_code(data[_ERROR_AT[kind]])
    return found


def _records(stream: bytes) -> Iterator[tuple[int, bytes]]:
    offset = 0
    while offset < len(stream):
        kind, offset = _number(stream, offset)
        size, offset = _number(stream, offset)
        yield kind, stream[offset : offset + size]
        offset += size


def _number(stream: bytes, offset: int) -> tuple[int, int]:
    """A number of seven bits to the byte, and where it ends."""
    value = 0
    for place in range(4):
        value |= (stream[offset + place] & 0x7F) << 7 * place
        if stream[offset + place] < 0x80:
            break
    return value, offset + place + 1


def _texts(data: bytes) -> tuple[str, str]:
    """Two texts, each after its length."""
    end = 4 + 2 * int.from_bytes(data[:4], "little")
    second = data[end + 4 :][: 2 * int.from_bytes(data[end : end + 4], "little")]
    return data[4:end].decode("utf-16-le", "replace"), second.decode("utf-16-le", "replace")
