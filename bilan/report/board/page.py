"""A document as one HTML file that needs nothing else."""

import base64
import contextlib
import hashlib
import itertools
import json
from dataclasses import replace
from functools import cache, partial
from importlib import metadata
from pathlib import Path
from typing import Any

import jinja2
import platformdirs
from markupsafe import Markup

from bilan.report.board.document import Block, Chart, Document, KeyFigure, Table
from bilan.report.board.drawing import specification
from bilan.report.board.words import Language, Scale, Text, Value, say, written
from bilan.store.files import write_atomically

_LAYOUT = Path(__file__).with_name("layout")
_LONGEST_FOOTER = 110
_LOCALES = {
    "en": {"decimal": ".", "thousands": ",", "grouping": [3], "currency": ["€", ""]},
    "fr": {"decimal": ",", "thousands": "\u202f", "grouping": [3], "currency": ["", "\u00a0€"], "percent": "\u00a0%"},
}


def page(document: Document, language: Language) -> bytes:
    sections = [
        replace(section, blocks=_paired([each for each in section.shown() if _on_page(each)]))
        for section in document.sections
    ]
    document = replace(document, sections=[section for section in sections if section.blocks])
    blocks = [block for section in document.sections for block in section.shown()]
    charts = [specification(block, language) for block in blocks if isinstance(block, Chart)]
    tables = [block for block in blocks if isinstance(block, Table)]
    scale = Scale.for_tables(max((abs(amount) for table in tables for amount in table.amounts()), default=0.0))
    scripts = [_vega(), _read("draw.js")]
    html = _template().render(
        document=document,
        language=language,
        say=partial(say, language=language),
        cell=lambda cell: written(cell, language, scale) if isinstance(cell, Value) else say(cell, language),
        unit=lambda table: say(Text("in {unit}", "en {unit}").fill(unit=scale.name), language) * bool(table.amounts()),
        error=partial(_error, language=language),
        drawings=_inert({"locale": _LOCALES[language], "charts": charts}),
        footer=_css_text(f"{say(document.title, language)} · {say(document.kind, language)}"),
        style=Markup(_read("page.css")),
        scripts=[Markup(script) for script in scripts],
        allowed=Markup(" ".join(map(_allowed, scripts))),
    )
    return html.encode(errors="replace")


def _on_page(block: Block) -> bool:
    return not (isinstance(block, Table) and block.workbook_only)


def _paired(blocks: list[Block]) -> list[Block]:
    """A half chart with no other beside it takes the whole width."""
    laid_out: list[Block] = []
    for are_halves, group in itertools.groupby(blocks, lambda block: isinstance(block, Chart) and block.half):
        *first, last = group
        is_alone = are_halves and len(first) % 2 == 0
        laid_out += [*first, replace(last, half=False) if is_alone and isinstance(last, Chart) else last]
    return laid_out


def _error(figure: KeyFigure, language: Language) -> str:
    """In the same multiple of a euro as the figure, unless it would read 0."""
    if not figure.error:
        return ""
    unit = "points" if figure.value.unit == "ratio" else figure.value.unit
    scale = Scale.for_reading(abs(figure.value.known or 0.0))
    if round(figure.error / scale.divisor, scale.decimals) == 0:
        scale = Scale.for_reading(figure.error)
    text = written(Value(figure.error, unit), language, scale)
    return "± " + (scale.carried(text, language) if unit == "amount" else text)


def _css_text(text: str) -> str:
    """Every character by its code, so that none can end the string."""
    return "".join(f"\\{ord(character):x} " for character in text[:_LONGEST_FOOTER])


def _inert(data: Any) -> Markup:
    """JSON in which no text can close its script element, or open a comment."""
    text = json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return Markup(text.replace("<", "\\u003c"))


def _allowed(script: str) -> str:
    """The browser is told to run these scripts and no other."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


def _read(name: str) -> str:
    return (_LAYOUT / name).read_text(encoding="utf-8")


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.globals["Text"] = Text
    environment.tests["a"] = lambda thing, name: any(kind.__name__ == name for kind in type(thing).__mro__)
    return environment.from_string(_read("page.html"))


@cache
def _vega() -> str:
    """Vega, Vega-Lite and Vega-Embed. Bundling them takes seconds, so the result is kept, under its own hash."""
    folder = platformdirs.user_cache_path("bilan") / f"vega-{metadata.version('vl-convert-python')}"
    with contextlib.suppress(OSError):
        for path in folder.glob("*.js"):
            if hashlib.sha256(content := path.read_bytes()).hexdigest() == path.stem:
                return content.decode()
    import vl_convert

    bundle = vl_convert.javascript_bundle().replace("\r\n", "\n")  # type: ignore[call-arg]
    with contextlib.suppress(OSError):
        write_atomically(folder / f"{hashlib.sha256(bundle.encode()).hexdigest()}.js", bundle.encode())
    return bundle
