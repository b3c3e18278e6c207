"""Writers of each format of workbook, from sheets of rows. A text such as `#N/A` is stored as that error."""

import io
import struct
import zipfile
from datetime import date
from xml.sax.saxutils import escape

import openpyxl
import xlwt

ERRORS = {"#DIV/0!": 7, "#REF!": 23, "#N/A": 42}


def zipped(files):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return output.getvalue()


def xlsx(sheets):
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(output)
    return output.getvalue()


def xls(sheets):
    book, output, day = xlwt.Workbook(), io.BytesIO(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                if cell in ERRORS:
                    sheet.row(number).set_cell_error(column, ERRORS[cell])
                else:
                    sheet.write(number, column, cell, *[day] * isinstance(cell, date))
    book.save(output)
    return output.getvalue()


def ods(sheets):
    """As LibreOffice saves it. A cell that starts with `<` is taken as it is."""

    def cell(value):
        if value is None:
            return "<table:table-cell/>"
        if str(value).startswith("<"):
            return value
        if value in ERRORS:
            kind = 'table:formula="of:=A1" office:value-type="string" office:string-value="" calcext:value-type="error"'
        elif isinstance(value, str):
            kind = 'office:value-type="string"'
        elif isinstance(value, date):
            kind = f'office:value-type="date" office:date-value="{value}"'
        else:
            kind = f'office:value-type="float" office:value="{value}"'
        return f"<table:table-cell {kind}><text:p>{escape(str(value))}</text:p></table:table-cell>"

    def table(name, rows):
        lines = (f"<table:table-row>{''.join(map(cell, row or [None]))}</table:table-row>" for row in rows)
        return f'<table:table table:name="{name}">{"".join(lines)}</table:table>'

    prefixes = ("office", "table", "text", "calcext")
    spaces = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in prefixes)
    body = f"<office:body><office:spreadsheet>{''.join(map(table, sheets, sheets.values()))}</office:spreadsheet></office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}>{body}</office:document-content>",
        }
    )


def xlsb(sheets):
    """Numbers, short texts and errors."""

    def record(kind, data=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(data)]) + data

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(column, value):
        place = struct.pack("<II", column, 0)
        if value == "#REF!":  # in the short form, after another cell
            return record(14, bytes(4) + bytes([ERRORS[value]]) + bytes(3))
        if value in ERRORS:  # as a constant or as a formula's result
            return record(3 if value == "#N/A" else 11, place + bytes([ERRORS[value]]) + bytes(10))
        return record(6, place + text(value)) if isinstance(value, str) else record(5, place + struct.pack("<d", value))

    def sheet(rows):
        lines = (
            record(0, struct.pack("<I", number) + bytes(13))
            + b"".join(cell(column, value) for column, value in enumerate(row) if value is not None)
            for number, row in enumerate(rows)
        )
        extent = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, max(map(len, rows)) - 1))
        return record(129) + extent + record(145) + b"".join(lines) + record(146) + record(130)

    listed = b"".join(
        record(156, struct.pack("<II", 0, n + 1) + text(f"r{n}") + text(name)) for n, name in enumerate(sheets)
    )
    links = "".join(f'<Relationship Id="r{n}" Target="worksheets/{n}.bin"/>' for n in range(len(sheets)))
    return zipped(
        {
            "[Content_Types].xml": "<Types/>",
            "xl/workbook.bin": record(131) + record(143) + listed + record(144) + record(132),
            "xl/_rels/workbook.bin.rels": f"<Relationships>{links}</Relationships>",
            **{f"xl/worksheets/{n}.bin": sheet(rows) for n, rows in enumerate(sheets.values())},
        }
    )
