"""Reads pages and workbooks back, with none of the code that wrote them."""

import json
import re
from html.parser import HTMLParser

import openpyxl

HOSTILE = (
    """</script><script>window.hit=1</script><img src=x onerror="window.hit=1">"'] + alert(1) + ['\\{0}{{7*7}}<!--"""
)
_MULTIPLES = {"€bn": 1e9, "Md€": 1e9, "€m": 1e6, "M€": 1e6, "€k": 1e3, "k€": 1e3, "%": 0.01}


class Page(HTMLParser):
    """`traced` holds each figure that names its metric, as (metric, text, the unit in its table's heading)."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.sections, self.traced, self.texts = [], [], [], []
        self._attributes, self._unit = {}, ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self._attributes = dict(attributes)
        if tag == "section":
            self.sections.append(self._attributes["id"])

    def handle_endtag(self, tag):
        self._attributes = {}
        self._unit = "" if tag == "table" else self._unit

    def handle_data(self, text):
        if self._attributes.get("id") == "drawings":
            self.charts = json.loads(text)["charts"]
        elif self._attributes.get("class") == "unit":
            self._unit = text
        elif "data-metric" in self._attributes:
            self.traced.append((self._attributes["data-metric"], text, self._unit))
        elif self.tags[-1:] not in (["script"], ["style"]):
            self.texts.append(text)


def number(text, unit, language):
    """What a reader understands by a figure, and the worth of its last digit."""
    digits = re.search(r"\d[\d,.\u202f]*", text).group()
    digits = digits.replace(",", "") if language == "en" else digits.replace("\u202f", "").replace(",", ".")
    symbols = re.sub(r"[\d,.−\s]", "", text) or unit.rpartition(" ")[2]
    multiple = _MULTIPLES.get(symbols, 1.0)
    return (-1 if "−" in text else 1) * float(digits) * multiple, 10.0 ** -len(digits.partition(".")[2]) * multiple


def sheets(path):
    """Each sheet's rows of cells that hold something."""
    book = openpyxl.load_workbook(path)
    return {sheet.title: [[cell for cell in row if cell.value is not None] for row in sheet.rows] for sheet in book}


def table_under(rows, title):
    """The values of the rows that follow a title and its header, down to the next empty one."""
    values = [[cell.value for cell in row] for row in rows] + [[]]
    start = len(values) - values[::-1].index([title]) + 1
    return values[start : values.index([], start)]
