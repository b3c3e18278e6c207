import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from bilan.readers.folder import read_input
from bilan.readers.source import Source
from schemas.ratings import UNRATED, credit_quality_step

ASSETS = (
    "id,portfolio,class,market_value,book_value,nominal,coupon_rate,maturity,rating,issuer\n"
    "b1,general,corporate,101.5,100,100,0.025,2031-02-03,A,Société\n"
    "c1,general,cash,-7.25,-7.25,,,,,\n"
)


def read(kind, content):
    return read_input(kind, Source("file.csv", content if isinstance(content, bytes) else content.encode()))


def places(reading):
    return [(problem.row, problem.column) for problem in reading.problems]


@pytest.mark.parametrize(
    "content",
    [
        ASSETS.encode("utf-8-sig"),
        ASSETS.encode("utf-16"),
        ASSETS.encode("cp1252"),
        ASSETS.replace("\n", "\r\n"),
        ASSETS.rstrip(),
        ASSETS.replace(",", " , "),
        ASSETS.replace(",", "\t"),
        ASSETS.replace(",", ";").replace(".", ","),
        ASSETS.replace("2031-02-03", "03/02/2031"),
        ASSETS.replace("id,portfolio", '"ID","Portfolio"'),
        "\n" + ASSETS.replace("\n", "\n\n") + ",,,,,,,,,\n",
    ],
)
def test_files_as_people_save_them_give_the_same_table(content):
    table = read("assets", content).valid().reset_index(drop=True)
    pd.testing.assert_frame_equal(table, read("assets", ASSETS).valid().reset_index(drop=True))
    assert table.loc[0, ["market_value", "maturity", "issuer"]].tolist() == [
        101.5,
        pd.Timestamp("2031-02-03"),
        "Société",
    ]


def test_every_bad_cell_is_reported_on_its_own_line_of_the_file():
    reading = read(
        "assets",
        ASSETS + "\n"
        "b2,general,corporat,1e999,nan,100,2.5,2031-13-01,Z,\n"
        "b3,general,cash,1,5,1,5,,,,,\n"
        "b1,,securitisation,1 00,1,,,,,\n",
    )
    assert sorted(places(reading), key=str) == sorted(
        [
            *((5, column) for column in ("class", "market_value", "book_value", "coupon_rate", "maturity", "rating")),
            (6, None),
            *((7, column) for column in ("id", "portfolio", "class", "market_value")),
        ],
        key=str,
    )
    text = "\n".join(map(str, reading.problems))
    for remedy in ("Did you mean `corporate`?", "for 2.5%, write 0.025", "securitisations are outside", "earlier row"):
        assert remedy in text


def test_a_comma_is_not_guessed_at_in_a_file_that_has_decimal_points():
    assert places(read("assets", ASSETS.replace(",", ";").replace("101.5", "1,500"))) == [(2, "market_value")]


def test_a_misspelt_optional_column_is_refused_and_a_foreign_one_only_warned_of():
    misspelt, foreign = (
        read("assets", ASSETS.replace("rating", "ratings")),
        read("assets", ASSETS.replace("issuer", "desk")),
    )
    assert not misspelt.is_valid and "Did you mean `rating`?" in str(misspelt.problems[0])
    assert foreign.is_valid and places(foreign) == [(1, "desk")]


def test_an_open_quotation_mark_cannot_swallow_rows():
    assert not read("assets", ASSETS.replace("Société", '"Société')).is_valid


@pytest.mark.parametrize(
    "kind", ["model_points", "assets", "lapses", "mortality", "curve", "swaptions", "balance_sheet"]
)
@pytest.mark.parametrize(
    "content", [b"", b"\n\n", b"\x00\x01\xff", b"PK\x03\x04junk", b"just words", b"a,b\n1,2,3\n", b'"']
)
def test_a_file_that_is_no_such_table_is_refused(kind, content):
    assert not read(kind, content).is_valid


def test_a_blank_statutory_value_is_the_solvency_one():
    table = read("balance_sheet", "id,item,value,statutory_value\n1,bank_debt,5,\n2,bank_debt,7,0\n").valid()
    assert table["statutory_value"].tolist() == [5, 0]


def test_a_fault_on_every_row_is_listed_up_to_a_limit():
    reading = read("lapses", "seniority,rate\n" + "x,0.1\n" * 2000)
    assert len(reading.problems) == 501 and "1500 more rows" in reading.problems[-1].message


def test_survivors_and_death_rates_give_the_same_table():
    by_rates = read("mortality", "age,male,female\n60,0.1,0.05\n61,0.5,0.2\n62,1,1\n").valid()
    for radix in (1, 1000):
        rows = "".join(
            f"{age},{male * radix},{female * radix}\n"
            for age, male, female in ((60, 1, 1), (61, 0.9, 0.95), (62, 0.45, 0.76))
        )
        np.testing.assert_allclose(read("mortality", "age,male,female\n" + rows).valid().rates, by_rates.rates)


def test_death_rates_per_thousand_and_missing_ages_are_refused():
    assert places(read("mortality", "age,male,female\n60,4,3\n62,5,2\n")) == [(3, "age"), (3, "male")]


def test_swaption_quotes_in_basis_points_are_refused():
    assert places(read("swaptions", "expiry,1Y,10Y\n6M,0.007,\n1Y,68,0.006\nsoon,0.007,0.007\n")) == [
        (4, "expiry"),
        (3, "1Y"),
    ]


def test_a_zip_without_the_workbook_is_refused():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("EIOPA_RFR_20241231_Qb_SW.xlsx", b"")
    assert "0 term-structure workbooks" in str(read("curve", content.getvalue()).problems[0])


@pytest.mark.parametrize(
    ("rating", "step"),
    [
        ("AAA", 0),
        ("aa-", 1),
        ("BBB+", 3),
        ("CC", 6),
        ("4", 4),
        ("", UNRATED),
        ("NR/A", 2),
        ("AAA/A/AA", 1),
        ("AA/BBB", 3),
        ("Aaa", 0),
        ("Baa3", 3),
        ("Ba1 *-", 4),
        ("Caa2", 6),
        ("A (low)", 2),
        ("Aa2 / A+ / N/A", 2),
        ("BBB–", 3),
        ("A-1+", 1),
        ("non noté", UNRATED),
    ],
)
def test_ratings(rating, step):
    assert credit_quality_step(rating) == step
