"""Every kind of block, under names that try to be markup, expressions or formulas."""

import json
import re

import altair as alt
import pytest

from bilan.report.board.document import Column, Document, Section, Table
from bilan.report.board.files import write
from bilan.report.board.words import Text
from tests.browser import opened
from tests.report.gallery import gallery
from tests.report.reading import HOSTILE, Page, sheets


def test_no_name_adds_an_element_or_enters_an_expression(tmp_path):
    pages = []
    for name in ("Plain", HOSTILE):
        write(gallery(name), tmp_path / "page.html")
        pages.append(Page(tmp_path / "page.html"))
    assert pages[0].tags == pages[1].tags

    def without_values(part):
        if isinstance(part, dict):
            return {key: without_values(each) for key, each in part.items() if key not in ("datasets", "params")}
        return list(map(without_values, part)) if isinstance(part, list) else part

    assert "alert" in json.dumps(pages[1].charts)
    assert "alert" not in json.dumps(without_values(pages[1].charts))


@pytest.mark.parametrize(
    "name", ["=1+1", "{=SUM(A1)}", "@cmd", "https://example.invalid", "<r><t>x</t></r>", "007", HOSTILE]
)
def test_a_name_is_a_text_cell(tmp_path, name):
    write(gallery(name), tmp_path / "book.xlsx")
    cells = [cell for row in sheets(tmp_path / "book.xlsx")["Gallery"] for cell in row]
    assert {cell.data_type for cell in cells} == {"n", "s"}
    assert not any(cell.hyperlink for cell in cells)
    assert sum(cell.value == name for cell in cells) > 30


@pytest.mark.parametrize("unit", ["amount", "number"])
def test_a_sheet_speaks_of_euros_only_if_it_has_some(tmp_path, unit):
    table = Table("Net inflow", [Column("Value", unit)], [[1.5]])
    write(Document("", "", [], [Section("a", Text("A", "A"), [table])]), tmp_path / "book.xlsx")
    texts = [cell.value for row in sheets(tmp_path / "book.xlsx")["A"] for cell in row]
    assert ("Amounts are in euros." in texts) == (unit == "amount")


@pytest.mark.slow
def test_each_chart_follows_vega_lites_schema(tmp_path):
    write(gallery(), tmp_path / "page.html")
    for chart in Page(tmp_path / "page.html").charts:
        # Vega-Lite takes an expression for an axis's title, though its schema does not say so.
        alt.LayerChart.validate(json.loads(re.sub(r'\{"expr": "titles\[\d+\]"\}', '"title"', json.dumps(chart))))


@pytest.mark.slow
@pytest.mark.parametrize("name", [HOSTILE, "constructor"])
def test_a_browser_shows_names_as_they_are(tmp_path, name):
    write(gallery(name), tmp_path / "page.html", "fr")
    with opened(tmp_path / "page.html") as visit:
        visit.assert_sound()
        assert visit.page.inner_text("h1") == name
        assert all(name[:9] in text for text in visit.page.locator(".chart svg").all_text_contents())
        visit.page.locator(".chart").nth(5).locator(".mark-rect.role-mark path").first.hover()
        assert name in visit.page.inner_text("#vg-tooltip-element")
        assert visit.page.evaluate("window.hit") is None


@pytest.mark.slow
def test_the_browser_check_fails_on_a_chart_that_is_not_drawn(tmp_path):
    write(gallery(), path := tmp_path / "page.html")
    path.write_bytes(path.read_bytes().replace(b'"mark":{"type":"area"', b'"mark":{"type":"none"'))
    with opened(path) as visit:
        assert visit.errors and 0 in visit.marks()
