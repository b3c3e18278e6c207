import json
import tomllib

import numpy as np
import pandas as pd
import pytest

from bilan.alm.behaviour_fits import fit_switching
from flows.cli import fits
from schemas.behaviour import Behaviour
from schemas.problems import InputError


def cap_history(tmp_path, lapses, blends=(0.022, 0.029, 0.035, 0.045), years=range(2018, 2023)):
    """With equal weights, the benchmark that gives a blend is twice the blend less last year's credited rate."""
    credited = np.array([0.02, 0.018, 0.015, 0.013, 0.014])
    benchmark = np.array([np.nan, *(2 * np.array(blends) - credited[:-1])])
    table = {"year": years, "credited_rate": credited, "dynamic_lapse_rate": [np.nan, *lapses]}
    table |= {"livret_a": benchmark - 0.01, "ten_year_rate": benchmark + 0.01, "inflation": benchmark}
    pd.DataFrame(table).round(12).iloc[::-1].to_csv(tmp_path / "history.csv", index=False)
    return tmp_path / "history.csv"


def printed(capsys, command, *arguments, **options):
    command(*arguments, **options)
    return (json.loads if options.get("json") else tomllib.loads)(capsys.readouterr().out)


def test_the_cap_that_made_a_history_is_found_again(tmp_path, capsys):
    file = cap_history(tmp_path, [0, 0.03, 0.0525, 0.03])
    fit = printed(capsys, fits.fit_cap, file, json=True)
    assert (fit["minimisers"], fit["warnings"], len(fit["losses"])) == ([0.015], [], 101)
    assert fit["uncapped"] == pytest.approx([0, 0.03, 0.09, 0.1575])
    assert Behaviour(**printed(capsys, fits.fit_cap, file)["behaviour"]).expected_rate.cap == 0.015


def test_a_history_that_needs_no_cap_gives_the_largest_and_says_so(tmp_path, capsys):
    fit = printed(capsys, fits.fit_cap, cap_history(tmp_path, [0, 0.03, 0.09, 0.1575]), json=True)
    assert (fit["minimisers"][0], fit["cap"]) == (0.032, 0.05)
    assert "equally well" in fit["warnings"][0] and "never binds" in fit["warnings"][1]


def test_the_fit_takes_the_users_lapse_law(tmp_path, capsys):
    # The upper law gives ten points of lapses for each point of gap: gaps of 0.4, 1.3, 1.2 and 0.9 under a 1% cap.
    file = cap_history(tmp_path, [0.04, 0.13, 0.12, 0.09])
    fit = printed(capsys, fits.fit_cap, file, set_=["dynamic_lapse=upper"], json=True)
    assert (fit["cap"], min(fit["losses"])) == (0.01, pytest.approx(0, abs=1e-9))


def test_a_hole_in_the_history_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"(?s)the year before is missing.*dynamic_lapse_rate: the cell is empty"):
        fits.fit_cap(cap_history(tmp_path, [0, np.nan, 0, 0], years=[2017, 2019, 2020, 2021, 2022]))


def published_history():
    """Any history whose gap is -3.5424 x rate + 0.2115, plus a noise that is unrelated to the rate and leaves R2 = 0.4919."""
    rate, noise = np.array([0.02, 0.03, 0.04, 0.05, 0.06]), np.array([1, -2, 0, 2, -1]) / 10**0.5
    noise *= 3.5424 * np.linalg.norm(rate - rate.mean()) * (1 / 0.4919 - 1) ** 0.5
    gap = 0.2115 - 3.5424 * rate + noise
    return pd.DataFrame(
        {"year": range(2018, 2023), "switching_rate": rate, "credited_rate": 0.02, "unit_linked_return": 0.02 - gap}
    )


def test_the_published_regression_and_its_inverse():
    fit = fit_switching(published_history())
    assert (fit.gap_on_rate.slope, fit.gap_on_rate.intercept, fit.r_squared) == pytest.approx((-3.5424, 0.2115, 0.4919))
    rates = fit.inverted.intercept + fit.inverted.slope * np.array([-0.1, 0, 0.05])
    assert rates == pytest.approx([0.087935, 0.059705, 0.045591], abs=5e-7)
    assert (fit.inverted.slope, fit.direct.slope) == pytest.approx((-0.282, -0.139), abs=5e-4)


@pytest.mark.parametrize(("direct", "slope"), [(False, -0.282), (True, -0.139)])
def test_the_fitted_law_is_printed_as_settings(tmp_path, capsys, direct, slope):
    published_history().to_csv(tmp_path / "history.csv", index=False)
    settings = printed(capsys, fits.fit_switching, tmp_path / "history.csv", direct=direct)["behaviour"]
    assert Behaviour(**settings).switching.slope == pytest.approx(slope, abs=5e-4)


@pytest.mark.parametrize(
    ("change", "reason"),
    [(lambda table: table.head(2), "there are 2 years"), (lambda table: table.assign(switching_rate=0.03), "the same")],
)
def test_a_history_that_shows_nothing_is_refused(tmp_path, change, reason):
    change(published_history()).to_csv(tmp_path / "history.csv", index=False)
    with pytest.raises(InputError, match=reason):
        fits.fit_switching(tmp_path / "history.csv")
