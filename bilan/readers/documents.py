"""TOML documents checked against a pydantic model, with every fault turned into a problem that says what to do."""

import contextlib
import copy
import difflib
import re
import tomllib
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from bilan.readers.source import Source
from schemas.base import nested_models, settings_fields
from schemas.problems import InputError, Problem, suggest

Model = TypeVar("Model", bound=BaseModel)

_WINDOWS_PATH = re.compile(
    r'''
    "(?: \\\\(?=\w) )?                                 # a network share starts with two backslashes
    (?! [^"\n]* \\ (?: [\\"] | u[0-9A-Fa-f]{4} ) )      # and the rest is not escaped as TOML has it
    (?: [^"\n=]* \\ [^"\n=]* \.\w{2,7}                 # it ends in a file's extension,
      | [A-Za-z]: \\ [^"\n=]*                          # or starts with a drive,
      | [^"\n=]* \\ [^btnfruU"\n] [^"\n=]*             # or has an escape that TOML gives no meaning
    )"''',
    re.VERBOSE,
)
_TYPOGRAPHY = re.compile(r"""(?P<kept>"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*)|(?P<quote>[“”]|«\s?|\s?»)|[\u00a0\u202f]""")
_BOUNDS = {"le": "at most", "ge": "at least", "lt": "under", "gt": "above"}


def parse_toml(source: Source) -> dict[str, Any]:
    """What Windows and word processors do to a file is undone: backslashes in paths, curly quotes and hard spaces."""
    text = _WINDOWS_PATH.sub(lambda path: path[0].replace("\\", "/"), re.sub(r"\r+\n?", "\n", source.text()))
    with contextlib.suppress(tomllib.TOMLDecodeError):
        return tomllib.loads(text)
    try:
        return tomllib.loads(_TYPOGRAPHY.sub(_retyped, text))
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"line (\d+)", str(error))
        remedy = "Quote text, write decimals with a point and no unit, and give each key once"
        raise source.refuse(f"this is not valid TOML: {error}", remedy, int(line[1]) if line else None) from None


def _retyped(found: re.Match[str]) -> str:
    return found["kept"] or ('"' if found["quote"] else " ")


def parse_assignment(text: str) -> tuple[str, Any]:
    """`KEY=VALUE` from the command line. The value is TOML, or else plain text."""
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise InputError([Problem("--set", f"`{text}` is not KEY=VALUE", "Write it like --set esg.scenarios=2048")])
    try:
        return key.strip(), tomllib.loads(f"value = {value}")["value"]
    except tomllib.TOMLDecodeError:
        return key.strip(), value


def with_changes(document: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of the document with some dotted keys set."""
    result = copy.deepcopy(dict(document))
    for key, value in changes.items():
        *sections, last = _key_parts(key)
        node = result
        for section in sections:
            if not isinstance(node.get(section), dict):
                node[section] = {}
            node = node[section]
        node[last] = copy.deepcopy(value)
    return result


def _key_parts(key: str) -> list[str]:
    """A part in double quotes may hold dots, as in TOML."""
    return [quoted or plain for quoted, plain in re.findall(r'"([^"]+)"|([^.]+)', key)] or [key]


def validated(model: type[Model], document: Mapping[str, Any], source: Source, changed: Sequence[str] = ()) -> Model:
    """`changed` are the keys that were set from outside the file, and so have no line in it."""
    try:
        return model.model_validate(document)
    except ValidationError as error:
        lines = {key: line for key, line in key_lines(source).items() if key not in changed}
        raise InputError(_problem(model, details, source.name, lines) for details in error.errors()) from None


def key_lines(source: Source) -> dict[str, int]:
    """The line of each dotted key and section."""
    lines, section = {}, ""
    for number, line in enumerate(source.text().splitlines(), start=1):
        if found := re.match(r"\s*\[+([^\]]+)\]", line):
            section = found[1].strip().replace('"', "")
            lines[section] = number
        elif found := re.match(r'\s*([\w."-]+)\s*=', line):
            lines[".".join(filter(None, (section, found[1].replace('"', ""))))] = number
    return lines


def _problem(model: type[BaseModel], details: ErrorDetails, file: str, lines: Mapping[str, int]) -> Problem:
    path = [str(part) for part in details["loc"] if not isinstance(part, int) and part[:1] not in "<["]
    key = ".".join(path)
    message, remedy = _explain(model, path, details)
    row = lines.get(key) or (lines.get(".".join(path[:-1])) if details["type"] == "missing" else None)
    return Problem(file, message, remedy, row, key or None)


def _explain(model: type[BaseModel], path: list[str], details: ErrorDetails) -> tuple[str, str]:
    value, context = details["input"], details.get("ctx", {})
    if details["type"] == "extra_forbidden":
        return "the key is unknown", _nearest_key(model, path)
    if details["type"] == "missing":
        return "it is missing", "State it"
    if details["type"] == "value_error":
        message, _, remedy = str(context["error"]).partition("|")
        return message, remedy
    for kind, words in _BOUNDS.items():
        if kind in context:
            is_percentage = kind == "le" and context[kind] <= 1 and value / 100 <= context[kind]
            remedy = (
                f"Rates are decimals: for {value:g}%, write {value / 100:g}"
                if is_percentage
                else f"It must be {words} {context[kind]:g}"
            )
            return f"{value:g} is impossible", remedy
    return f"`{value}` is not valid here", details["msg"].replace("Input should", "It should").replace("'", "`")


def _nearest_key(model: type[BaseModel], path: list[str]) -> str:
    """A key beside the unknown one that is spelt like it, or else a key of that name in another section."""
    siblings = [model]
    for part in path[:-1]:
        nested = [
            inner
            for outer in siblings
            if part in outer.model_fields
            for inner in nested_models(outer.model_fields[part].annotation)
        ]
        siblings = nested or siblings
    names = [name for section in siblings for name in section.model_fields]
    elsewhere = [key for key, _ in settings_fields(model) if key.rpartition(".")[2] == path[-1]]
    if elsewhere and not difflib.get_close_matches(path[-1], names, cutoff=0.8):
        return f"Did you mean `{elsewhere[0]}`?"
    return suggest(path[-1], names).replace("mean `", f"mean `{''.join(f'{part}.' for part in path[:-1])}")
