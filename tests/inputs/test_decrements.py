"""Mortality and lapse tables, from their files to each life's rates."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from bilan.alm.structural_lapses import structural_paths
from bilan.readers.folder import Folder, read_input
from bilan.readers.source import Source
from bilan.readers.validation import read_folder
from schemas.mortality import MortalityBasis
from tests.companies import Company
from tests.inputs.dialects import messages, read
from tests.inputs.workbooks import xlsx

YEAR_END = date(2024, 12, 31)
# Men born in 1959 are not defined before 65.
MEN = [["Age", 1959, 1960], [64, 0, 1000], [65, 1000, 900], [66, 800, 450], [67, 200, 0]]
WOMEN = [["Age", 1959, 1960], [64, 1000, 1000], [65, 950, 1000], [66, 855, 900], [67, 171, 450]]


def text(rows):
    return "".join(";".join(map(str, row)) + "\n" for row in rows)


def long_form(rows, *more):
    return [[year, row[0], row[column], *more] for column, year in enumerate(rows[0][1:], 1) for row in rows[1:]]


def deaths(table, sex, age, years, day=YEAR_END, **basis):
    return table.fitted(day, MortalityBasis(**basis)).death_rates(np.array([sex]), np.array([float(age)]), years)[0]


def by_sex(men, women):
    files = {"male": Source("men", text(men).encode()), "female": Source("women", text(women).encode())}
    return Source.bundle("both", files).content


@pytest.mark.parametrize(
    "content",
    [
        xlsx({"TGF05": [["", "Année de naissance"], *WOMEN], "Notes": [["Rien"]], "TGH05": MEN}),
        by_sex([["x", "lx1959", "lx1960"], *MEN[1:]], [["gen", "age", "valeur"], *long_form(WOMEN)]),
        text([["Génération", "Âge", "lx", "Sexe"], *long_form(MEN, "H"), *long_form(WOMEN, "F")]),
        text(
            [
                ["generation", "age", "male", "female"],
                *([*m, w[2]] for m, w in zip(long_form(MEN), long_form(WOMEN), strict=True)),
            ]
        ),
    ],
    ids=["workbook", "a file for each sex", "long", "long, with a column for each sex"],
)
def test_each_life_follows_its_own_generation(content):
    reading = read("mortality", content)
    table = reading.valid()
    assert reading.problems == ()
    np.testing.assert_allclose(deaths(table, 0, 65, 4), [0.2, 0.75, 1, 1])
    np.testing.assert_allclose(deaths(table, 0, 64, 3), [0.1, 0.5, 1])
    np.testing.assert_allclose(deaths(table, 1, 65, 3), [0.1, 0.8, 1])
    np.testing.assert_allclose(deaths(table, 0, 65, 2, date(2025, 6, 30)), [0.5, 1])  # born in June 1960
    np.testing.assert_allclose(deaths(table, 1, 65, 2, date(2040, 12, 31)), [0.1, 0.5])  # the nearest generation


def test_the_sexes_may_end_at_different_ages_or_share_one_table():
    table = read("mortality", "age;hommes;femmes\n60;100;100\n61;50;80\n62;;20\n").valid()
    np.testing.assert_allclose(table.rates, [[0.5, 1, 1], [0.2, 0.75, 1]])
    shared = read("mortality", "age;qx\n60;4 ‰\n61;50 %\n")
    assert shared.valid().rates.tolist() == [[0.004, 0.5]] * 2 and "both sexes" in messages(shared)


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ("age;1959;1961\n60;10;10\n61;5;5\n", "year of birth before this one is missing"),
        ("age;1959;1960\n60;10;10\n61;0;5\n62;3;1\n", "row 4, column 1959: survivors rise"),
        ("age;2024;2025\n60;0,1;0,1\n61;0,2;0,2\n", "years of birth or calendar years"),
        ("age;male;female\n60;0,1;0,1\n61;;0,2\n62;0,3;0,3\n", "row 3, column male: the cell is empty"),
        ("age;male;female\n60;0,1;0,1\n60;0,2;0,2\n", "age 60 is on an earlier row"),
        ("age;male\n60;0,1\n61;0,2\n", "column female"),
        (xlsx({"A": MEN, "B": WOMEN}), "formats.mortality.sheet"),
    ],
    ids=range(7),
)
def test_a_doubtful_table_is_refused(content, named):
    reading = read("mortality", content)
    assert not reading.is_valid and named in messages(reading)


def test_ages_are_shifted_and_then_rates_scaled():
    rows = "".join(f"{age},{age / 1000},{age / 2000}\n" for age in range(101))
    table = read("mortality", "age,male,female\n" + rows).valid()
    np.testing.assert_allclose(deaths(table, 0, 50, 2, age_shift=-3, experience=0.8), [0.8 * 0.047, 0.8 * 0.048])
    bands = {"male": 0, "female": {"0": -5, "60": 2}}
    np.testing.assert_allclose(deaths(table, 1, 58, 3, age_shift=bands), np.array([53, 54, 62]) / 2000)
    np.testing.assert_allclose(deaths(table, 0, 102, 3, age_shift=-3, experience={"male": 0.5}), [0.0495, 0.05, 1])


def test_a_closing_reads_a_file_for_each_sex_and_fits_it(tmp_path):
    changes = {"inputs.mortality": {"male": "m.csv", "female": "f.csv"}, "mortality.experience": 0.5}
    Company([{"age": 65}], changes=changes).write(tmp_path)
    (tmp_path / "m.csv").write_text(text(MEN))
    assert "f.csv: the file does not exist" in messages(read_folder(Folder.open(tmp_path))["mortality"])
    (tmp_path / "f.csv").write_text(text(WOMEN))
    table = read_folder(Folder.open(tmp_path))["mortality"].valid()
    np.testing.assert_allclose(
        table.death_rates(np.array([0, 1]), np.array([65.0, 65.0]), 2), [[0.1, 0.375], [0.05, 0.4]]
    )


def test_the_regulatory_tables_in_each_of_their_layouts(public_data):
    def table(*names):
        files = dict(zip(("male", "female"), (Source.read(public_data / name) for name in names), strict=False))
        return read_input("mortality", Source.bundle("both", files) if len(files) > 1 else files["male"]).valid()

    book, wide = table("mortality/TGF05-TGH05.xls"), table("mortality/TGH05_lx.csv", "mortality/TGF05_lx.csv")
    long = table("mortality/TGH05_lx.csv", "books/simbel/parametres/tables/TGF05_lx.csv")
    # Those born in 1960 number 100,000 in 1996, and 94,702 men and 95,488 women at 65.
    for each in (book, wide, long):
        alive = [np.prod(1 - deaths(each, sex, 36, 29, date(1996, 12, 31))) for sex in (0, 1)]
        np.testing.assert_allclose(alive, [0.94702, 0.95488])
    period = table("mortality/TH00-02_lx.csv", "mortality/TF00-02_lx.csv")
    expectancy = [np.cumprod(1 - deaths(period, sex, 0, 120)).sum() for sex in (0, 1)]
    np.testing.assert_allclose(expectancy, [75.01, 82.49], atol=0.005)


LAPSES = [
    (0, 0, "", 0.01),
    (0, 61, "", 0.02),
    (2, 0, "", 0.03),
    (2, 63, "", 0.04),
    (0, 0, "PEP", 0.2),
    (1, 0, "PEP", 0.1),
]


def test_lapses_follow_age_seniority_and_product():
    content = text([("Ancienneté", "Âge", "Produit", "Taux"), *reversed(LAPSES)])
    points = pd.DataFrame(
        {"seniority": [0.5, 0, 0, 7], "age": [60.9, 30, 30, 70], "product": ["", "other", "PEP", "PEP"]}
    )
    paths, path = structural_paths(points, read("lapses", content).valid(), 4)
    assert paths[path, :4].tolist() == [
        [0.01, 0.02, 0.03, 0.04],
        [0.01, 0.01, 0.03, 0.03],
        [0.2, 0.1, 0.1, 0.1],
        [0.1] * 4,
    ]


def test_a_matrix_of_lapses_is_its_rows():
    rows = read("lapses", "age;seniority;rate\n0;0;0,01\n60;0;0,02\n0;8;0,03\n60;8;0,04\n").valid()
    for matrix in (
        "Âge \\ Ancienneté;0 an;8 ans et plus\n0;1 %;3 %\n60;2 %;4 %\n",
        "seniority,0,60\n0,0.01,0.02\n8,0.03,0.04\n",
    ):
        table = read("lapses", matrix).valid().sort_values(["seniority", "age"])
        assert table.index.is_unique and table.to_numpy().tolist() == rows.to_numpy().tolist()
