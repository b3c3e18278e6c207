"""Arithmetic that writes itself down, so that the formula shown is the very one that is worked out."""

import math
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

Kind = Literal["metric", "projection", "rule", "setting", "series"]
_SUM, _PRODUCT, _ATOM = range(3)


@dataclass(frozen=True)
class Term:
    """A named value that enters a formula. `origin` is the projection that it comes from, if any."""

    kind: Kind
    name: str
    value: Any
    origin: str | None = None


@dataclass(frozen=True)
class Expression:
    text: str
    value: Any
    terms: tuple[Term, ...] = ()
    binding: int = _ATOM

    @classmethod
    def of(cls, operand: "Operand | Term") -> "Expression":
        if isinstance(operand, Term):
            return cls(operand.name, operand.value, (operand,))
        return operand if isinstance(operand, Expression) else cls(f"{operand:g}", operand)

    def __add__(self, other: "Operand") -> "Expression":
        return self._with(other, "+", operator.add, _SUM, _SUM)

    def __sub__(self, other: "Operand") -> "Expression":
        return self._with(other, "-", operator.sub, _SUM, _PRODUCT)

    def __mul__(self, other: "Operand") -> "Expression":
        return self._with(other, "*", operator.mul, _PRODUCT, _PRODUCT)

    def __truediv__(self, other: "Operand") -> "Expression":
        return self._with(other, "/", lambda a, b: a / b if b else math.nan, _PRODUCT, _ATOM)

    def __neg__(self) -> "Expression":
        return Expression(f"-{self._within(_ATOM)}", -self.value, self.terms, _SUM)

    def _with(self, other: "Operand", sign: str, apply: Callable[..., Any], binding: int, right: int) -> "Expression":
        other = Expression.of(other)
        text = f"{self._within(binding)} {sign} {other._within(right)}"
        return Expression(text, apply(self.value, other.value), self.terms + other.terms, binding)

    def _within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


Operand = Expression | float


def call(name: str, function: Callable[..., Any], *operands: Operand) -> Expression:
    parts = [Expression.of(operand) for operand in operands]
    return Expression(
        f"{name}({', '.join(part.text for part in parts)})",
        function(*(part.value for part in parts)),
        tuple(term for part in parts for term in part.terms),
    )


def least(*operands: Operand) -> Expression:
    return call("min", min, *operands)


def most(*operands: Operand) -> Expression:
    return call("max", max, *operands)


def root(operand: Operand) -> Expression:
    return call("sqrt", math.sqrt, operand)


def square(operand: Expression) -> Expression:
    return Expression(f"{operand._within(_ATOM)}^2", operand.value**2, operand.terms)


def total(operands: Iterable[Expression]) -> Expression:
    first, *others = list(operands) or [Expression.of(0)]
    return sum(others, first)


def pair(first: Expression, second: Expression, correlation: Expression) -> Expression:
    """Two correlated charges together."""
    return root(square(first) + Expression.of(2) * correlation * first * second + square(second))
