"""How a metric's derivation is declared."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from bilan.explain.evidence import Evidence
from bilan.explain.expression import Expression, Term


@dataclass(frozen=True)
class Derivation:
    """A `formula` is worked out again and checked. Without one, `method` says in words what is done with `inputs`."""

    method: str = ""
    formula: Expression | None = None
    inputs: tuple[Term, ...] = ()

    @property
    def terms(self) -> list[Term]:
        """Each once, in order."""
        found = (*(self.formula.terms if self.formula else ()), *self.inputs)
        return list({term.name: term for term in found}.values())


# Given the evidence and the groups of its pattern.
Recipe = Callable[..., Expression | Derivation | str]
# By a regular expression on the metric's name, in which a dot is a dot. The first that matches holds.
Recipes = dict[str, Recipe]


def described(method: str, *inputs: Expression) -> Derivation:
    return Derivation(method, None, tuple(term for each in inputs for term in each.terms))


def line_of_business(m: Evidence, name: str) -> Expression:
    """Money that is expected to switch counts where it is today."""
    if not m.has("switches"):
        return m(f"be.{name}")
    return m("be.euro") + m("switches") if name == "euro" else m("be.unit_linked") - m("switches")


def derive(recipes: Recipes, evidence: Evidence, name: str) -> Derivation:
    for pattern, recipe in recipes.items():
        if found := re.fullmatch(pattern.replace(".", r"\."), name):
            result = recipe(evidence, *found.groups())
            if isinstance(result, Derivation):
                return result
            return Derivation(result) if isinstance(result, str) else Derivation(formula=result)
    return Derivation()
