"""Every kind of table, however it is saved, gives exactly what the clean file does."""

import functools
import random
from decimal import Decimal

import pandas as pd
import pytest

from bilan.store import codec
from tests.inputs.dialects import TABLES, Dialect, messages, read

FRENCH = {"delimiter": ";", "decimal": ","}
FORMS = {
    "semicolons and decimal commas": FRENCH,
    "tabs in UTF-16": {"delimiter": "\t", "encoding": "utf-16", "newline": "\r\n"},
    "spaces and symbols": FRENCH | {"thousands": "\u202f", "symbols": True, "encoding": "utf-8-sig"},
    "French words in Windows-1252": {"french": True, "case": "upper", "encoding": "cp1252", "dates": "%d/%m/%Y"},
    "English thousands": {"thousands": ",", "symbols": True, "case": "title"},
    "title, empty rows and totals": {"title": True, "empty_rows": True, "totals": True, "dates": "serial"},
    "xlsx": {"file": "xlsx", "title": True, "totals": True},
    "xls": {"file": "xls", "french": True},
    "ods": {"file": "ods", "title": True},
    "parquet": {"file": "parquet"},
}


@functools.cache
def clean(kind):
    return read(kind, Dialect().write(kind)).valid()


def assert_as_clean(kind, dialect):
    reading = read(kind, dialect.write(kind))
    assert reading.problems == (), f"{dialect}\n{messages(reading)}"
    both = [content["FR01"].lines if kind == "look_through" else content for content in (reading.content, clean(kind))]
    if isinstance(both[0], pd.DataFrame):
        found, expected = (table.reset_index(drop=True) for table in both)
        pd.testing.assert_frame_equal(found, expected, check_exact=True)
    else:
        assert codec.encode(reading.content) == codec.encode(clean(kind)), dialect


@pytest.mark.parametrize("kind", ["model_points", "annuities", "assets", "balance_sheet"])
def test_the_clean_file_gives_the_values_written(kind):
    for name, (_, values) in TABLES[kind].items():
        for written, found in zip(values, clean(kind)[name], strict=True):
            if written is not None:
                assert found == (float(written) if isinstance(written, Decimal) else type(found)(written))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", TABLES)
def test_each_form_of_each_kind(kind, form):
    assert_as_clean(kind, Dialect(**FORMS[form]))


@pytest.mark.parametrize("seed", [*range(30), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(30, 250))])
def test_random_dialects(seed):
    assert_as_clean(list(TABLES)[seed % len(TABLES)], Dialect.random(seed))


@pytest.mark.parametrize("seed", range(40))
def test_random_amounts_are_read_right_or_refused_and_the_setting_then_settles_them(seed):
    draw, dialect = random.Random(seed), Dialect.random(seed)
    dialect = Dialect(
        delimiter=dialect.delimiter, decimal=dialect.decimal, thousands=draw.choice(["", dialect.thousands])
    )
    amounts = [
        Decimal(draw.randrange(1000, 10 ** draw.randint(4, 7))).scaleb(-draw.choice([0, 0, 2, 3])) for _ in range(2)
    ]
    rows = [[str(row), "bank_debt", dialect._cell(amount)] for row, amount in enumerate(amounts)]
    content = dialect._csv([["id", "item", "value"], *rows])
    reading = read("balance_sheet", content)
    if not reading.is_valid:
        assert all("formats.balance_sheet.decimal" in problem.remedy for problem in reading.problems)
        reading = read("balance_sheet", content, decimal=dialect.decimal)
    assert reading.valid()["value"].tolist() == list(map(float, amounts))


@pytest.mark.parametrize("file", ["xlsx", "xls", "parquet"])
@pytest.mark.parametrize("kind", ["assets", "curve", "mortality"])
def test_a_truncated_file_is_named_as_such(kind, file):
    content = Dialect(file=file).write(kind)
    assert "truncated" in messages(read(kind, content[: len(content) // 3]))


@pytest.mark.parametrize("seed", [*range(20), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(20, 200))])
def test_a_damaged_file_never_crashes(seed):
    draw, kind = random.Random(seed), list(TABLES)[seed % len(TABLES)]
    content = bytearray(Dialect.random(seed).write(kind))
    for _ in range(draw.randint(1, 4)):
        start = draw.randrange(len(content))
        content[start : start + draw.randint(0, 12)] = draw.choice([b"", b'"', b"\n", b";", b",", draw.randbytes(3)])
    reading = read(kind, bytes(content))
    assert reading.is_valid or all(problem.message and problem.remedy for problem in reading.problems)
