"""`bilan curve`, as a user runs it."""

import json

import pytest

from flows.cli.main import run
from tests.curves.examples import BASIC, SMOOTHED, SWAPS, WEIGHTS, WITH_VA, assert_rates

IN_2027 = ("--date", "2027-03-31", "--ufr", "0.033", "--cra", "0.001")


@pytest.fixture
def swap_file(tmp_path):
    def write(weights=None, shift=0.0, without=None):
        rows = [["maturity", "swap_rate", "weight"]]
        rows += [[years, rate / 100 + shift, (weights or {}).get(years, "")] for years, rate in SWAPS.items()]
        path = tmp_path / "swaps.csv"
        path.write_text(
            "".join(",".join(map(str, row[: 3 if weights else 2])) + "\n" for row in rows if row[0] != without)
        )
        return path

    return write


@pytest.fixture
def curve(capsys):
    def command(file, *options, status=0):
        assert run(["curve", str(file), "--json", *options]) == status
        printed = capsys.readouterr()
        return json.loads(printed.out) if status == 0 else printed.out, printed.err

    return command


def test_swaps_take_the_parameters_of_their_date(curve, swap_file):
    printed, warnings = curve(swap_file(), "--date", "2025-12-31")
    assert (list(printed), printed["date"], warnings) == (["date", "spot", "up", "down"], "2025-12-31", "")
    assert {len(printed[name]) for name in ("spot", "up", "down")} == {150}
    assert_rates(printed["spot"], BASIC)
    assert_rates(printed["up"], {1: 3.529, 60: 4.311})
    assert_rates(printed["down"], {1: 0.519, 60: 2.521})
    assert_rates(curve(swap_file(), "--date", "2025-12-31", "--va")[0]["spot"], WITH_VA)


def test_flags_override_the_parameters_of_the_date(curve, swap_file):
    flags = ("--date", "2019-12-31", "--ufr", "0.033", "--cra", "0.0035", "--va-rate", "0.0014")
    assert_rates(curve(swap_file(shift=0.0025), *flags)[0]["spot"], WITH_VA)


def test_the_2027_method_with_weights(curve, swap_file):
    file = swap_file(WEIGHTS)
    printed, warnings = curve(file, *IN_2027)
    assert warnings == ""
    for name, row in (("spot", "basic"), ("up", "up"), ("down", "down")):
        assert_rates(printed[name], SMOOTHED[row])
    assert_rates(curve(file, *IN_2027, "--va-rate", "0.0034")[0]["spot"], SMOOTHED["va_34"])
    assert_rates(curve(file, *IN_2027, "--phase-in")[0]["spot"], SMOOTHED["phased"])


def test_without_weights_the_20_year_point_takes_them_all(curve, swap_file):
    printed, warnings = curve(swap_file(), *IN_2027)
    assert "no `weight` column" in warnings
    assert (printed, "") == curve(swap_file({20: 1}), *IN_2027)
    assert printed["spot"] != curve(swap_file(WEIGHTS), *IN_2027)[0]["spot"]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (("--date", "2027-01-29"), BASIC),
        (("--date", "2027-01-30"), SMOOTHED["basic"]),
        (("--date", "2027-01-30", "--rules", "2026"), BASIC),
        (("--date", "2025-12-31", "--rules", "2027"), SMOOTHED["basic"]),
    ],
)
def test_the_date_chooses_the_method_unless_told(curve, swap_file, options, expected):
    assert_rates(curve(swap_file(WEIGHTS), "--ufr", "0.033", "--cra", "0.001", *options)[0]["spot"], expected)


@pytest.mark.parametrize(
    ("file", "options", "named"),
    [
        ({}, (), "--date"),
        ({}, ("--date", "2027-03-31", "--cra", "0.001"), "--ufr"),
        ({}, ("--date", "2027-03-31", "--ufr", "0.033"), "--cra"),
        ({}, ("--date", "2025-11-30", "--va"), "--va-rate"),
        ({}, ("--date", "2025-12-31", "--ufr", "3.3"), "--ufr"),
        ({"without": 20}, IN_2027, "20-year swap"),
        ({"weights": {20: 0.5, 30: 0.4}}, IN_2027, "weights"),
        ({"weights": {15: 0.5, 20: 0.5}}, IN_2027, "weights"),
    ],
)
def test_what_is_missing_or_wrong_is_named_and_never_guessed(curve, swap_file, file, options, named):
    printed, errors = curve(swap_file(**file), *options, status=2)
    assert printed == ""
    assert named in errors


def test_a_published_curve_under_the_2027_rules_warns(curve, tmp_path):
    file = tmp_path / "spot.csv"
    file.write_text("maturity,rate\n" + "".join(f"{years},{rate / 100}\n" for years, rate in BASIC.items()))
    printed, warnings = curve(file, "--date", "2025-12-31", "--rules", "2027")
    assert "need market rates past 20 years" in warnings
    assert_rates(printed["spot"], BASIC)
    assert_rates(printed["up"], {1: 5.482, 20: 4.891})
    assert curve(file, "--date", "2025-12-31")[1] == ""


def test_eiopas_zip_gives_its_own_date_and_refuses_another(curve, public_data):
    file = public_data / "eiopa_rfr" / "EIOPA_RFR_20251231.zip"
    printed, _ = curve(file, "--va")
    assert printed["date"] == "2025-12-31"
    assert_rates(printed["spot"], WITH_VA)
    assert "the file is of 2025-12-31" in curve(file, "--date", "2024-12-31", status=2)[1]
