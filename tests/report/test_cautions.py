import ast
import re
from collections import defaultdict

import pandas as pd
import pytest

from bilan.campaigns.cases import CaseResult
from bilan.campaigns.searches import reverse_stress
from bilan.estimates import exact
from bilan.reinsurance.review import review
from bilan.report.board.cautions import cautions, phrases, translated
from bilan.report.board.words import say
from schemas.campaign import ReverseStress
from schemas.defences import Treaty
from schemas.problems import Problem, for_rows
from tests.report.test_words import plain
from tests.report.warnings_in_source import every_text, every_warning, skeleton, warnings_in


def french(warning):
    assert re.sub("[“”]", "`", say(translated(warning), "en")) == warning
    return plain(say(translated(warning), "fr"))


def entries():
    return {skeleton(english.replace("{{", "{").replace("}}", "}")) for english in phrases()}


def test_every_warning_in_the_source_has_its_french():
    known = entries()
    assert {text: where for text, where in every_warning().items() if text not in known} == {}


def test_every_entry_is_still_in_the_source():
    # The two are a setting's value followed by a number.
    assert entries() - every_text() - set(every_warning()) == {"above {}", "below {}"}


def test_the_search_of_the_source_finds_each_way_to_warn():
    source = """
def check(file, rate):
    "A docstring is not one."
    message, remedy = f"a rate of {rate:.1%} is {'high' if rate > 0 else 'low'}", "Check the rate"
    yield Problem(file, message, remedy, severity="warning")
    yield Problem(file, "this is an error", "Mend it")
    yield f"The ratio is {rate} of the SCR."
    raise ClosingError("Nor is this one.")
"""
    found = {"a rate of {} is high", "a rate of {} is low", "Check the rate", "The ratio is {} of the SCR."}
    assert warnings_in(ast.parse(source)) == found


def test_each_entry_gives_back_what_fills_its_gaps():
    samples = {"": ("-1,234.5%", "−1_234,5~%"), "key": ("a_1", "a_1"), "name": ("d'Or: 1.5%. {0}",) * 2}
    samples["words"] = ("Add its file", "Ajouter son fichier")
    gap = re.compile(r"\{(|key|name|words)\}")
    for english in phrases():
        text = french(gap.sub(lambda found: samples[found[1]][0], english).replace("{{", "{").replace("}}", "}"))
        assert re.search(".*".join(re.escape(samples[kind][1]) for kind in gap.findall(english)), text), english
        assert "anglais" not in text


@pytest.mark.parametrize(
    ("file", "row", "column", "place"),
    [
        ("a.csv", 7, "age", "a.csv, ligne 7, colonne age"),
        ("a.csv", 7, None, "a.csv, ligne 7"),
        ("a: b. c.csv", None, None, "a: b. c.csv"),
        ("a.csv, by formats.assets.fill", None, "class", "a.csv, par formats.assets.fill, colonne class"),
        ("closing.toml", None, "funds.{0} d'Or, 1.5%", "closing.toml, paramètre funds.{0} d'Or, 1.5%"),
    ],
)
def test_a_problem_keeps_its_place(file, row, column, place):
    problem = Problem(file, "a loading of 4.50% is unusual", "Check it: rates are decimals", row, column, "warning")
    for rows, others in (([1], ""), ([1, 2, 3], " (de même sur 2 autres lignes)")):
        (listed,) = for_rows(rows, lambda _: problem)
        assert french(str(listed)) == (
            f"{place}~: un chargement de 4,50~% est inhabituel{others}. Vérifier la valeur~: les taux s’écrivent en décimal."
        )


def test_the_engines_warnings_are_put_into_french_and_others_are_marked():
    treaty = Treaty(enabled=True, years=0.5, notice_months=3, all_or_nothing=True, exclusions=["war; riots", "fraud"])
    figures = defaultdict(lambda: exact({"x": 0.2})["x"], exact({"treaty.capacity": 1e6}))
    basis = pd.DataFrame({"lapse_rate": [0.3], "indemnity": [0.0], "in_layer": [208_558.0]})
    *known, unknown = map(french, [*review(treaty, figures, basis), "a.csv: something {new}. Check it."])
    assert len(known) == 7 and not any("anglais" in text for text in known)
    assert "de 30~%, le traité verse 208_558~€ de moins" in known[-1]
    assert unknown == "[en anglais] a.csv: something {new}. Check it."


@pytest.mark.parametrize(
    ("limit", "finding"),
    [(3, "est déjà sous 3 sans aucun stress"), (1.5, "passe sous 1,5 entre 0,5 et"), (-9, "ne passe pas sous −9")],
)
def test_a_searchs_finding_is_in_french(limit, finding):
    def closed(variant):
        return CaseResult(variant.name, {}, metrics={"solvency_ratio": 2 - variant.settings["stress_scale"]})

    assert finding in french(reverse_stress(closed, ReverseStress(stress="eiopa-2024", limit=limit))["summary"])


def test_the_demos_warnings_are_all_in_french(run):
    assert run.warnings and not [
        text for item in cautions(run.warnings).items if "anglais" in (text := say(item, "fr"))
    ]
