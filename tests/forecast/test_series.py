from datetime import date

import numpy as np
import pytest

from bilan.forecast.alignment import Span, align
from bilan.readers.series import read_series
from bilan.readers.source import Source
from schemas.forecast import Series
from schemas.problems import InputError
from tests.inputs.workbooks import xlsx


def modelled(source, frequency="quarterly", start=None, end=None, shortest=1, **settings):
    source = Source("file.csv", source.encode()) if isinstance(source, str) else source
    series = Series(**{"file": source.name, "aggregate": "mean"} | settings)
    observed = read_series(source, series.column, series.row).valid()
    sample, _ = align(
        {"x": observed}, {"x": series}, {"x": 1.0}, Span("forecast.toml", frequency, start, end, shortest)
    )
    return {sample.label(row): value for row, value in enumerate(sample.net_inflow)}


def months(*numbers):
    return "month,x\n" + "".join(f"2020-{month:02},{month}\n" for month in numbers)


def test_premiums_and_benefits_in_different_units_are_refused():
    observed = read_series(Source("file.csv", months(1, 2, 3).encode()), None, None).valid()
    series = {name: Series(file="file.csv", aggregate="sum", unit=unit) for name, unit in (("p", "€bn"), ("b", "€m"))}
    with pytest.raises(InputError, match="they are in €bn and €m"):
        align(dict.fromkeys(series, observed), series, {"p": 1, "b": -1}, Span("f.toml", "monthly", None, None, 1))


@pytest.mark.parametrize(("how", "expected"), [("sum", [15, 24]), ("mean", [5, 8]), ("last", [6, 9])])
def test_months_make_whole_quarters_only(how, expected):
    assert modelled(months(*range(11, 1, -1)), aggregate=how) == dict(zip(["2020Q2", "2020Q3"], expected, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        '"Libellé";"Dépenses";"Codes"\n"idBank";"0123";""\n"Période";"";""\n"2020-T2";"2000.5";"P"\n"2020-T1";"-1";"A"\n',
        "\ufeffTitre :;Flux\nUnité :;Euro (EUR)\n2020-09-30;-\n2020-06-30;2 000,5\n2020-03-31;-1\n",
        "Libellé;idBank;Période;2020-T1;2020-T2\nDépenses;0123;;-1;2000.5\nCodes;;;A;A\n",
        "date\tx\r\n01/01/2020\t-1\r\n01/04/2020\t2000,5\r\n\r\nSource: made up\t\r\n",
        "Collecte nette\n\nx;trimestre;remarque\n(1);T1 2020;a\n2.000,5;T2 2020;\n1.999,5;Total;\n",
        'date,x\r1 janv. 2020,−1\r1 avr. 2020,"2,000.5"\r',
        "mois;x\njanv-20;-1\navr-20;2000,5\n",
        "date;x\n43831;-1\n43922;2000,5\n",
        Source(
            "a",
            xlsx(
                {
                    "notes": [["Mise à jour", "idBank"], [date(2024, 1, 2), "010565708"]],
                    "x": [[date(2020, 1, 1), -1], [date(2020, 4, 1), 2000.5]],
                }
            ),
        ),
    ],
)
def test_each_layout_gives_the_same_series(text):
    assert modelled(text) == {"2020Q1": -1, "2020Q2": 2000.5}


@pytest.mark.parametrize(
    "text", ["q;x\n2020Q1;5,125\n2020Q2;6,125\n", "idBank;010565708\n2020-T1;5.125\n2020-T2;6.125\n"]
)
def test_three_decimals_in_the_usual_notation_of_a_file(text):
    assert modelled(text) == {"2020Q1": 5.125, "2020Q2": 6.125}


def test_amounts_are_not_taken_for_serial_dates():
    assert modelled("x,q\n43831,2020Q1\n43922,2020Q2\n") == {"2020Q1": 43831, "2020Q2": 43922}


def test_an_insee_archive_is_opened():
    members = {
        "valeurs_mensuelles.csv": Source("a", months(1, 2, 3).encode()),
        "caractéristiques.csv": Source("b", b"x"),
    }
    assert modelled(Source.bundle("serie.zip", members)) == {"2020Q1": 2}


def test_transforms():
    text = "q,x\n" + "".join(f"{2020 + row // 4}Q{row % 4 + 1},{100 * 1.01**row}\n" for row in range(5))
    assert modelled(text, transform="year_on_year") == {"2021Q1": pytest.approx(100 * (1.01**4 - 1))}
    assert modelled(text, transform="log", scale=0.01)["2020Q2"] == pytest.approx(np.log(1.01))


def test_a_gap_outside_the_sample_does_no_harm():
    assert modelled(months(1, 2, 3, 4, 6, 7, 8, 9), start="2020Q3") == {"2020Q3": 8}


_DAYS = np.arange("2020-01-01", "2020-10-01", dtype="datetime64[D]")
_HOLED = "day,x\n" + "".join(f"{day},1\n" for day in np.delete(_DAYS, range(120, 135)))


@pytest.mark.parametrize(
    ("text", "options", "reason"),
    [
        (months(1, 2, 3, 4, 6, 7, 8, 9), {}, "has a gap: it lacks all or part of 2020Q2"),
        (months(1, 2, 3, 4).replace(",3\n", ",\n"), {"frequency": "monthly"}, "lacks all or part of 2020-03"),
        (_HOLED, {}, "lacks all or part of 2020Q2"),
        (months(1, 2, 3), {"end": "2020Q2"}, "lacks all or part of 2020Q2"),
        (months(1, 2, 2, 3), {}, "row 4: `2020-02` is a duplicate"),
        ("d,x\n2020-01-31,1\n2020-02-28,1\n2020-02-29,1\n2020-03-31,1\n", {}, "row 4: `2020-02-29` is a duplicate"),
        (months(1, 2, 3), {"shortest": 48}, "too short: the series share 1 periods, .* needs 48"),
        (months(1, 2, 3) + "2020-13,4\n", {}, "row 5: `2020-13` is not a period"),
        ("d,x\n2020-1,1\n" + months(2, 3, 4)[8:], {"column": "y"}, "no series match"),
        (months(1, 2, 3) + "2020-04,4%\n", {}, "row 5: `4%` is not a number"),
        (months(1, 2, 3) + "2020-04,4,5\n", {}, "row 5: the row has 3 cells"),
        ("q,x\n2020Q1,1\n2020Q2,1\n", {"frequency": "monthly"}, "is quarterly and the model monthly"),
        ("d,x\n2020-12-31,1\n2021-12-31,1\n", {}, "not daily, monthly or quarterly"),
        ("q,x,y\n2020Q1,1,2\n2020Q2,1,2\n", {}, "2 series are in the file. Name one with `column`"),
        ("q,x\n2020Q1,1\n2020Q2,-1\n", {"transform": "log"}, "not positive in 2020Q2"),
        ("d,x\n1/1/2020,1\n2/1/2020,1\n3/1/2020,1\n", {}, "they seem to have the month first"),
        ("", {}, "the file is empty"),
        ("name,x\na,1\nb,2\n", {}, "no period is found"),
        ("q;x\n2020Q1;5.020\n2020Q2;5.030\n", {}, "row 2: `5.020` may have three decimals or a thousands separator"),
    ],
)
def test_bad_series_are_refused_with_the_reason(text, options, reason):
    with pytest.raises(InputError, match=reason):
        modelled(text, **options)


@pytest.mark.parametrize(
    ("pattern", "options", "december_2022"),
    [
        ("Webstat*", {}, 2.0),
        ("valeurs*", {"column": "001768580"}, 6.0),
        ("valeurs*", {}, 6.0),
        ("oat*", {}, 2.62),
        ("FCHI*", {"column": "close"}, 6473.76),
        ("Ensemble*", {"row": 18}, 114.16),
        ("euribor*", {}, 2.06),
        ("insee-conf*", {}, None),
        ("Ensemble*", {"column": "Ensemble hors tabac", "transform": "year_on_year"}, 6.0),
        ("taux-chomage*", {}, None),
    ],
)
def test_public_exports_are_read_as_downloaded(public_data, pattern, options, december_2022):
    path = next((public_data / "macro_fr").glob(pattern))
    found = modelled(Source.read(path), aggregate="last", **options)
    if december_2022 is None:
        december_2022 = float(next(line for line in path.read_text().splitlines()[::-1] if line[:4] == "2022")[11:])
    assert found["2022Q4"] == pytest.approx(december_2022, abs=0.05 if "transform" in options else 0.005)
    assert len(found) > 120


def test_two_series_of_one_name_must_be_told_apart(public_data):
    with pytest.raises(InputError, match=r"2 series match.*line 18.*line 26"):
        modelled(Source.read(next((public_data / "macro_fr").glob("Ensemble*"))), column="Ensemble")
