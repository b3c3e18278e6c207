import datetime
from collections import defaultdict

import pandas as pd
import pytest

from bilan.estimates import exact
from bilan.reinsurance.review import review
from bilan.report.board.cautions import cautions
from bilan.report.board.words import Text, Value, as_stated, say
from schemas.defences import Treaty


def plain(text):
    return text.replace("\u202f", "_").replace("\u00a0", "~")


@pytest.mark.parametrize(
    ("value", "english", "french"),
    [
        (Value(-1_234_567), "−€1.23m", "−1,23~M€"),
        (Value(9_876), "€9,876", "9_876~€"),
        (Value(4.5e10), "€45.0bn", "45,0~Md€"),
        (Value(1.7649, "ratio"), "176.5%", "176,5~%"),
        (Value(-1e-9, "rate", signed=True), "0.00%", "0,00~%"),
        (Value(0.031, "points", signed=True), "+3.1~pts", "+3,1~pts"),
        (Value(1.5, "years"), "1.5~years", "1,5~an"),
        (Value(2030, "year"), "2030", "2030"),
        (Value(0.000123456, "number"), "0.0001235", "0,0001235"),
        (Value(float("nan")), "–", "–"),
        (as_stated(0.25825, "rate"), "25.825%", "25,825~%"),
        (datetime.date(2027, 8, 1), "1 August 2027", "1er août 2027"),
    ],
)
def test_numbers_follow_each_language(value, english, french):
    assert (plain(say(value, "en")), plain(say(value, "fr"))) == (english, french)


def test_french_typography_leaves_a_name_alone():
    text = Text("{name}", "L'entité : « {name} »").fill(name="d'Arc : {name}")
    assert plain(say(text, "fr")) == "L’entité~: «~d'Arc : {name}~»"


def test_the_engines_warnings_are_put_into_french_and_others_are_marked():
    treaty = Treaty(enabled=True, years=0.5, notice_months=3, all_or_nothing=True)
    figures = defaultdict(lambda: exact({"x": 0.2})["x"], exact({"treaty.capacity": 1e6}))
    basis = pd.DataFrame({"lapse_rate": [0.3], "indemnity": [0.0], "in_layer": [208_558.0]})
    warnings = [*review(treaty, figures, basis), "Something {new}."]
    items = cautions(warnings).items
    assert [say(item, "en") for item in items] == warnings
    *known, unknown = (plain(say(item, "fr")) for item in items)
    assert len(known) == 6 and not any("anglais" in text for text in known)
    assert "de 30~%, le traité verse 208_558~€ de moins" in known[-1]
    assert unknown == "[en anglais] Something {new}."


def test_the_demos_warnings_are_all_in_french(run):
    assert not [text for item in cautions(run.warnings).items if "anglais" in (text := say(item, "fr"))]


def test_a_name_in_a_translated_warning_is_left_as_it_is():
    warning = (
        "closing.toml, row 18, setting funds.{0} d'Or, 1.5%: book assets of 75,500 and liabilities of 70,500 differ by "
        "-7.09%. The gap is taken as the shareholder's opening surplus."
    )
    (item,) = cautions([warning]).items
    assert say(item, "en") == warning
    assert plain(say(item, "fr")).startswith("Canton {0} d'Or, 1.5%~: l’actif comptable (75_500~€)")
