"""A spreadsheet's error is never an empty cell, which would take a default, nor a name."""

import io
import re
import struct
import zipfile

import pandas as pd
import pytest
import xlwt

from bilan.readers.folder import Folder
from bilan.readers.validation import validate_folder
from schemas.problems import errors
from schemas.tables import ASSETS, MODEL_POINTS
from tests.companies import Company, bond
from tests.inputs.dialects import messages, read
from tests.inputs.workbooks import ods, xls, xlsb, xlsx, zipped

HEADER = ["seniority", "rate", "partial_rate", "product"]


def faults(content):
    reading = read("lapses", content)
    return [(problem.row, problem.column, problem.message.split("`")[1]) for problem in errors(reading.problems)]


@pytest.mark.parametrize("write", [xlsx, xlsb, xls, ods])
def test_errors_are_named_in_every_format(write):
    rows = [[0, 0.1, "#N/A", "a"], [1, 0.1, None, "a"], [2, 0.1, "#DIV/0!", "a"], [3, 0.1, 0, "#REF!"]]
    sheets = {"notes": [["#REF!"] * 5] * 9, "data": [[None, "Rachats"], [], *([None, *row] for row in (HEADER, *rows))]}
    assert faults(write(sheets)) == [
        (4, "partial_rate", "#N/A"),
        (6, "partial_rate", "#DIV/0!"),
        (7, "product", "#REF!"),
    ]
    unread = {"data": [["seniority", "rate", "check"], [0, 0.25, "#N/A"]]}
    assert read("lapses", write(unread)).valid()["rate"].tolist() == [0.25]


@pytest.mark.parametrize(
    "cell", ["#N/A", "#VALEUR!", "#NOM?", "#DIV/0 !", "Err:502", "#N/A Invalid Security", "######"]
)
def test_errors_that_were_saved_as_text(cell):
    assert faults(f"product;seniority;rate\n#1;0;0,1\n{cell};1;0,1\n") == [(3, "product", cell)]


def test_a_row_of_errors_is_not_a_note_under_the_table():
    assert faults("seniority;rate;partial_rate\n0;0,1;0\n1;0,1;0\n#N/A;#N/A;\n")[0] == (4, "seniority", "#N/A")


@pytest.mark.parametrize("cell", ["#N/A", "=1/10"])
def test_an_xlsx_file_whose_cells_do_not_say_where_they_are(cell):
    content = xlsx({"a": [HEADER[:3], [0, 0.1, 0], [1, 0.1, cell]]})
    archive = zipfile.ZipFile(io.BytesIO(content))
    bare = zipped({name: re.sub(rb' r="[A-Z]?[0-9]"', b"", archive.read(name)) for name in archive.namelist()})
    expected = [(3, "partial_rate", cell if cell == "#N/A" else "#(a formula saved without its result)")]
    assert faults(content) == faults(bare) == expected


def test_an_error_as_the_result_of_a_formula_in_an_xls_file():
    empty, error = (struct.pack("<BxB3xH", *result, 0xFFFF) for result in ((3, 0), (2, 15)))
    content = xls({"a": [HEADER[:3], [0, 0.1, xlwt.Formula('"a"+1')]]})
    assert faults(content) == [] and faults(content.replace(empty, error)) == [(2, "partial_rate", "#VALUE!")]


@pytest.mark.parametrize(
    ("attributes", "shown", "expected"),
    [
        ('office:value-type="float" office:value="0"', "<text:p>#N/A</text:p>", "#N/A"),  # as OpenOffice saves it
        ("", "", "#(a formula saved without its result)"),
        ("", "<text:p/>", None),  # a formula whose result is an empty text
    ],
)
def test_repeated_formulas_in_an_ods_file(attributes, shown, expected):
    cell = f'<table:table-cell table:number-columns-repeated="2" table:formula="of:=A1" {attributes}>{shown}</table:table-cell>'
    found = faults(ods({"a": [HEADER, [0, 0.1, cell]]}))
    assert found == ([(2, "partial_rate", expected), (2, "product", expected)] if expected else [])


def test_a_damaged_xls_file_is_named_as_such():
    content = xls({"a": [HEADER[:2], *([year, 0.1] for year in range(100))]})
    for end in range(600, len(content), 700):
        assert "truncated or damaged" in messages(read("lapses", content[:end]))


def test_the_checks_across_tables_bear_an_error_in_any_column(tmp_path):
    folder = Company([{"euro_reserve": 100}], [bond(100, "2030-01-01")]).write(tmp_path)
    expected = set()
    for file, table in (("model_points.csv", MODEL_POINTS), ("assets.csv", ASSETS)):
        sound, names = (
            pd.read_csv(folder / file, dtype=str).iloc[0].to_dict(),
            [column.name for column in table.columns],
        )
        rows = [sound | {"id": name, name: "#N/A"} for name in names]
        pd.DataFrame(rows).to_csv(folder / file, index=False)
        expected |= {(file, row, name) for row, name in enumerate(names, start=2)}
    found = errors(validate_folder(Folder.open(folder)).problems)
    assert {(problem.file, problem.row, problem.column) for problem in found if "#N/A" in problem.message} == expected
