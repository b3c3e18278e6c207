"""The errors in a sheet of an xls file, which is a stream of records ([MS-XLS]) in a compound file ([MS-CFB])."""

import struct
from collections.abc import Iterator

from bilan.readers.workbook.errors import Place, by_code

_SHEET, _START, _END, _FORMULA, _FLAG_OR_ERROR = 0x85, 0x809, 0x0A, 0x06, 0x205
_LAST_SECTOR = 0xFFFFFFFA  # greater numbers end a chain, or mark an unused place
_SMALL_STREAM, _SMALL_SECTOR, _ENTRY = 4096, 64, 128  # bytes


def errors(content: bytes, position: int) -> dict[Place, str]:
    """`position` is the sheet's among all those of the workbook."""
    stream, found = _workbook_stream(content), {}
    starts = [int.from_bytes(data[:4], "little") for kind, data in _records(stream, 0) if kind == _SHEET]
    for kind, data in _records(stream, starts[position]):
        if kind == _FLAG_OR_ERROR and data[7]:
            found[struct.unpack_from("<HH", data)] = by_code(data[6])
        elif kind == _FORMULA and data[6] == 2 and data[12:14] == b"\xff\xff":
            found[struct.unpack_from("<HH", data)] = by_code(data[8])
    return found


def _records(stream: bytes, offset: int) -> Iterator[tuple[int, bytes]]:
    """Those of the workbook or sheet that starts at `offset`, less those of the charts within it."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", stream, offset)
        depth += (kind == _START) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[offset + 4 : offset + 4 + size]
        offset += 4 + size


def _workbook_stream(content: bytes) -> bytes:
    size = 1 << struct.unpack_from("<H", content, 30)[0]
    directory, _, _, small_table, _, more = struct.unpack_from("<6I", content, 48)
    sectors, places = content[size:], _numbers(content[76:512])
    for _ in range(len(sectors) // size):  # the header lists the first sectors of the table, and a chain the others
        if more > _LAST_SECTOR:
            break
        *listed, more = _numbers(sectors[more * size : (more + 1) * size])
        places += listed
    table = _numbers(b"".join(sectors[place * size : (place + 1) * size] for place in places))
    entries = _chain(sectors, size, table, directory)
    streams = {
        entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].lower(): at
        for at in reversed(range(0, len(entries), _ENTRY))
    }
    first, length = struct.unpack_from("<II", entries, streams["workbook" if "workbook" in streams else "book"] + 116)
    if length >= _SMALL_STREAM:
        return _chain(sectors, size, table, first)
    small_sectors = _chain(sectors, size, table, struct.unpack_from("<I", entries, 116)[0])
    return _chain(small_sectors, _SMALL_SECTOR, _numbers(_chain(sectors, size, table, small_table)), first)


def _chain(sectors: bytes, size: int, table: list[int], sector: int) -> bytes:
    """`table` gives the sector that follows each."""
    parts: list[bytes] = []
    while sector <= _LAST_SECTOR and len(parts) < len(table):
        parts.append(sectors[sector * size : (sector + 1) * size])
        sector = table[sector]
    return b"".join(parts)


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))
