"""Finds the product's warnings by reading its source, since no test could provoke them all.

A warning on the inputs is the message and the remedy of a call that is given the severity `warning`. One on the results
is any sentence with a full stop that is neither a docstring nor raised. Each is given with `{}` for what varies.
"""

import ast
import itertools
import re
from functools import cache
from pathlib import Path

from schemas.quality import SUITES
from schemas.vocabulary import ASSUMPTIONS

ROOT = Path(__file__).parents[2]

# What these say goes to the terminal or is already in both languages. None of it is stored as a warning.
_ELSEWHERE = (
    *("bilan/report/", "bilan/explain/", "bilan/changes/", "bilan/store/", "bilan/examples/"),
    *("bilan/alm/behaviour_fits.py", "bilan/alm/inflation_lapses.py"),
    *("flows/cli/", "flows/orchestration/", "flows/replay.py"),
)


def skeleton(template):
    return re.sub(r"\{[^{}]*\}", "{}", template)


@cache
def _sources():
    paths = (path for package in ("bilan", "tasks", "flows") for path in sorted((ROOT / package).rglob("*.py")))
    names = (path.relative_to(ROOT).as_posix() for path in paths)
    return [(name, ast.parse((ROOT / name).read_bytes())) for name in names if not name.startswith(_ELSEWHERE)]


def _assigned(name, tree):
    """The value last given to a name above the line that uses it."""
    found = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Assign) and node.end_lineno < name.lineno:
            pairs = [(node.targets[0], node.value)]
            if isinstance(node.targets[0], ast.Tuple) and isinstance(node.value, ast.Tuple):
                pairs = zip(node.targets[0].elts, node.value.elts, strict=True)
            found += [(node.lineno, value) for target, value in pairs if getattr(target, "id", None) == name.id]
    return max(found, key=lambda each: each[0])[1] if found else None


def _texts(node, tree=None):
    """Each text that an expression can give."""
    match node:
        case ast.Constant(value=str(text)):
            return [text]
        case ast.Name() if tree and (value := _assigned(node, tree)):
            return _texts(value, tree)
        case ast.IfExp() | ast.FormattedValue(value=ast.IfExp()):
            choice = getattr(node, "value", node)
            return _texts(choice.body, tree) + _texts(choice.orelse, tree)
        case ast.JoinedStr(values=parts):
            return list(map("".join, itertools.product(*(_texts(part, tree) for part in parts))))
        case ast.BinOp(op=ast.Add()):
            return [left + right for left in _texts(node.left, tree) for right in _texts(node.right, tree)]
    return ["{}"]


def _on_inputs(tree):
    for call in ast.walk(tree):
        if isinstance(call, ast.Call):
            given = [*call.args, *(keyword.value for keyword in call.keywords)]
            if ast.unparse(call.func) == "assumed.append":  # a TPT position's field, message and remedy
                given = call.args[0].elts
            elif not any(
                getattr(each, "value", None) == "warning" or getattr(each, "id", None) == "severity" for each in given
            ):
                continue
            yield from (text for each in given for text in _texts(each, tree) if " " in text)


def _on_results(node):
    if isinstance(node, ast.Raise) or (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        return
    if isinstance(node, ast.Constant | ast.JoinedStr):
        yield from (text for text in _texts(node) if re.search(r"\w \w.*\.(\{\})?$", text))
    else:
        for child in ast.iter_child_nodes(node):
            yield from _on_results(child)


def warnings_in(tree, is_reader=False):
    """A reader warns only through a severity."""
    return {skeleton(text) for text in (*_on_inputs(tree), *(() if is_reader else _on_results(tree)))}


def every_warning():
    """Each warning, or part of one, and where it is written."""
    checks = [check for suite in SUITES.values() for check in suite if check.severity == "warning"]
    found = {skeleton(text): check.name for check in checks for text in (check.message, check.remedy)}
    found |= dict.fromkeys(ASSUMPTIONS.values(), "schemas/vocabulary.py")
    return found | {text: name for name, tree in _sources() for text in warnings_in(tree, "/readers/" in name)}


def every_text():
    nodes = (node for _, tree in _sources() for node in ast.walk(tree))
    return {skeleton(text) for node in nodes if isinstance(node, ast.Constant | ast.JoinedStr) for text in _texts(node)}
