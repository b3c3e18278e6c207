"""Validation rules as text, so that the formula shown to a reviewer is the one that is evaluated.

A cell is written `S.02.01 R0500 C0010`, less the template, row or column that the rule is about. An empty cell counts
as 0. `[name]` is a metric. A formula is arithmetic on these, with one `=`, `>=` or `<=`.
"""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from bilan.estimates import ratio
from bilan.report.qrt.layout import PROBABILITIES, RATIOS, TEMPLATES

Place = tuple[str, str, str]  # template, row, column
Functions = Mapping[str, Callable[..., float]]

_REFERENCE = re.compile(
    r"\[(?P<metric>[\w.]+)\]|(?:(?P<template>S\.\d\d\.\d\d) )?(?P<codes>R\d{4} C\d{4}|R\d{4}|C\d{4})"
)
_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: ratio,
}
_ROUNDING = 1e-11  # of the largest amount involved or of assets, since a charge is a small difference of large values


@dataclass(frozen=True)
class Rule:
    """`scope` is the row or the column that the formula leaves out, if any. The formula starts with its subject."""

    template: str
    scope: str
    formula: str

    def place(self, reference: re.Match[str]) -> Place:
        codes = {code[0]: code for code in (*self.scope.split(), *reference["codes"].split())}
        place = (reference["template"] or self.template, codes["R"], codes["C"])
        TEMPLATES[place[0]].label(*place[1:])  # refuses a mistyped code, which would count as an empty cell
        return place

    @property
    def subject(self) -> Place:
        return self.place(next(_REFERENCE.finditer(self.formula)))

    def __str__(self) -> str:
        template, row, column = self.subject
        return f"{self.template} {self.scope}".strip() + f" ({TEMPLATES[template].label(row, column)}): {self.formula}"


class Check(NamedTuple):
    rule: str
    left_side: float
    right_side: float
    passed: bool


def each(template: str, scopes: str, *formulas: str) -> list[Rule]:
    """Every formula, for each of the rows or columns in `scopes`."""
    return [Rule(template, scope, formula) for scope in scopes.split() or [""] for formula in formulas]


def check(rule: Rule, cells: Mapping[Place, float], metrics: Mapping[str, float], functions: Functions) -> Check:
    operands: dict[str, float] = {}

    def named(reference: re.Match[str]) -> str:
        name, metric = f"x{len(operands)}", reference["metric"]
        operands[name] = float(metrics[metric] if metric else cells.get(rule.place(reference), 0.0))
        return name

    left_text, relation, right_text = re.split(" (=|>=|<=) ", _REFERENCE.sub(named, rule.formula))
    if not all(map(math.isfinite, operands.values())):
        return Check(str(rule), math.nan, math.nan, False)
    left, right = (
        _evaluate(ast.parse(text, mode="eval").body, operands, functions) for text in (left_text, right_text)
    )
    sizes = (1.0, right) if rule.subject in RATIOS | PROBABILITIES else (metrics["assets"], *operands.values())
    gap = {"=": abs(left - right), ">=": right - left, "<=": left - right}[relation]
    return Check(str(rule), left, right, bool(gap <= _ROUNDING * max(map(abs, sizes))))


def _evaluate(node: ast.expr, operands: Mapping[str, float], functions: Functions) -> float:
    def value(part: ast.expr) -> float:
        return _evaluate(part, operands, functions)

    match node:
        case ast.Constant(int() | float() as number):
            return float(number)
        case ast.Name(name):
            return operands[name]
        case ast.UnaryOp(ast.USub(), operand):
            return 0.0 - value(operand)
        case ast.BinOp(left, symbol, right):
            return float(_OPERATORS[type(symbol)](value(left), value(right)))
        case ast.Call(ast.Name(name), arguments):
            return float(functions[name](*map(value, arguments)))
    raise ValueError(f"`{ast.unparse(node)}` is not arithmetic")
