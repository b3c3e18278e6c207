import datetime

import pytest

from bilan.report.board.words import Text, Value, as_stated, say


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
        (Value(2030.75, "year"), "2030.75", "2030,75"),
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
