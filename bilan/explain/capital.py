"""The derivations of the SCR, from its total down to each shocked projection."""

import math
from collections.abc import Sequence
from dataclasses import replace

from bilan.explain.derivation import Derivation, Recipes, described, line_of_business
from bilan.explain.evidence import Evidence
from bilan.explain.expression import Expression, call, least, most, pair, root, square, total
from schemas.metrics import LIFE_RISKS, MARKET_RISKS

_BASIS = "(net|gross)"
_RISKS = {"market": MARKET_RISKS, "life": LIFE_RISKS, "basic": ("market", "life", "default")}
_AGGREGATE = "aggregate(C, x...) is the square root of the sum over i and j of C[i, j] * x[i] * x[j]."


def _matrix(m: Evidence, level: str) -> tuple[Expression, list[int]]:
    """A level's correlations, and the row of each of its risks."""
    key = f"{level}.correlation"
    if level == "market":
        key += "_up" if m("scr.market.interest.up_kept").value else "_down"
    risks = m.rule(f"{key}.risks").value
    return m.rule(f"{key}.matrix"), [risks.index(risk) for risk in _RISKS[level]]


def _charges(m: Evidence, level: str, basis: str) -> list[Expression]:
    prefix = "scr" if level == "basic" else f"scr.{level}"
    return [m(f"{prefix}.{risk}.{basis}") for risk in _RISKS[level]]


def _covariances(matrix: list[list[float]], rows: list[int], charges: Sequence[float]) -> list[float]:
    return [
        sum(matrix[i][j] * x * y for j, y in zip(rows, charges, strict=True))
        for i, x in zip(rows, charges, strict=True)
    ]


def _aggregated(m: Evidence, level: str, basis: str) -> Expression:
    matrix, rows = _matrix(m, level)
    return call("aggregate", lambda c, *x: math.sqrt(sum(_covariances(c, rows, x))), matrix, *_charges(m, level, basis))


def _allocation(m: Evidence, module: str, risk: str | None, basis: str) -> Derivation:
    level = module if risk else "basic"
    (matrix, rows), index = _matrix(m, level), _RISKS[level].index(risk or module)

    def share(correlations: list[list[float]], *charges: float) -> float:
        parts = _covariances(correlations, rows, charges)
        return parts[index] / sum(parts) if sum(parts) > 0 else 0.0

    whole = m(f"allocation.{module}.{basis}") if risk else m(f"bscr.{basis}") - m("scr.intangible")
    return Derivation(
        "A risk's Euler share is its charge times its covariance with all the charges, over the square of their aggregate.",
        whole * call(f"share_of_{risk or module}", share, matrix, *_charges(m, level, basis)),
    )


def _loss(m: Evidence, projection: str, basis: str) -> Expression:
    return most(m.projected(projection, f"{basis}_loss"), 0)


def _one_shock(m: Evidence, name: str, basis: str) -> Derivation | Expression:
    if not m.projections(name):
        return Derivation("Nothing is exposed to this shock.", Expression.of(0))
    return _loss(m, name, basis)


def _worst(m: Evidence, name: str, basis: str) -> Derivation:
    """The first listed wins a tie."""
    options = [f"scr.{name}.{key}" for key in (("down", "up") if name == "market.interest" else ("mass", "up", "down"))]
    if basis == "net":
        return Derivation(formula=most(*(m(f"{option}.net") for option in options)))
    kept = max(options, key=lambda option: (m(f"{option}.net").value, m(f"{option}.gross").value))
    words = "The scenario with the largest net charge holds for the gross one too (Art. 165(2), 142(7))."
    return replace(described(words, *(m(f"{option}.net") for option in options)), formula=m(f"{kept}.{basis}"))


def _equity(m: Evidence, basis: str) -> Expression:
    names = m.projections("market.equity")
    type_1 = total(_loss(m, name, basis) for name in names if name.endswith(".equity_1"))
    others = total(_loss(m, name, basis) for name in names if not name.endswith(".equity_1"))
    return pair(type_1, others, m.rule("market.equity.correlation"))


def _currency(m: Evidence, basis: str) -> Derivation:
    def worse(currency: str) -> str:
        directions = (f"{currency}.down", f"{currency}.up")
        return max(directions, key=lambda name: (_loss(m, name, "net").value, _loss(m, name, "gross").value))

    currencies = dict.fromkeys(name.rpartition(".")[0] for name in m.projections("market.currency"))
    words = "The sum over foreign currencies, each in the direction with the larger net charge."
    return Derivation(words, total(_loss(m, worse(currency), basis) for currency in currencies))


def _before_tax(m: Evidence) -> Expression:
    loss = m("bscr.gross") + m("scr.adjustment.technical_provisions") + m("scr.operational")
    return loss + m("scr.ring_fencing") if m.has("scr.ring_fencing") else loss


def _on_premiums(m: Evidence) -> Derivation | Expression:
    premiums, previous = m.setting("operational.premiums"), m.setting("operational.previous_premiums")
    if not premiums.value:
        return described("There are no premiums.", premiums)
    growth = most(0, premiums - m.rule("operational.growth_threshold") * previous)
    return m.rule("operational.premium_factor") * (premiums + growth)


def _operational(m: Evidence) -> Expression:
    on_volumes = most(m("scr.operational.premiums"), m("scr.operational.provisions"))
    capped = least(m.rule("operational.bscr_cap") * m("bscr.gross"), on_volumes)
    return capped + m.rule("operational.unit_linked_factor") * m("unit_linked_expenses")


RECIPES: Recipes = {
    "scr": lambda m: _before_tax(m) + m("scr.adjustment.deferred_tax"),
    "scr.adjustment.technical_provisions": lambda m: -most(0, least(m("bscr.gross") - m("bscr.net"), m("fdb"))),
    "scr.adjustment.deferred_tax": lambda m: (
        -least(
            m.setting("tax.rate") * _before_tax(m), m("deferred_tax") + m.setting("own_funds.recoverable_tax_assets")
        )
    ),
    "scr.operational": _operational,
    "scr.operational.premiums": _on_premiums,
    "scr.operational.provisions": lambda m: (
        m.rule("operational.provision_factor") * most(0, line_of_business(m, "euro"))
    ),
    "unit_linked_expenses": lambda m: described(
        "As stated, or else a year of expenses on the unit-linked book.", m.setting("operational.unit_linked_expenses")
    ),
    "scr.intangible": lambda m: m.rule("basic.intangible_factor") * m("assets.intangible"),
    f"bscr.{_BASIS}": lambda m, basis: Derivation(_AGGREGATE, _aggregated(m, "basic", basis) + m("scr.intangible")),
    f"scr.(market|life).{_BASIS}": lambda m, level, basis: Derivation(_AGGREGATE, _aggregated(m, level, basis)),
    rf"allocation.(\w+)(?:.(\w+))?.{_BASIS}": _allocation,
    "scr.market.interest.up_kept": lambda m: described(
        "1 if the rise has the larger net charge, which decides the correlations of the market module.",
        m("scr.market.interest.up.net"),
        m("scr.market.interest.down.net"),
    ),
    r"scr.life.\S+.unit_linked": lambda m: (
        "The same shock's cost on unit-linked business alone. It splits the risk margin."
    ),
    f"scr.(market.interest|life.lapse).{_BASIS}": _worst,
    f"scr.market.equity.{_BASIS}": _equity,
    f"scr.market.currency.{_BASIS}": _currency,
    f"scr.market.concentration.{_BASIS}": lambda m, basis: root(
        total(square(_loss(m, name, basis)) for name in m.projections("market.concentration"))
    ),
    rf"scr.((?:market|life).\S+).{_BASIS}": _one_shock,
    f"scr.default.{_BASIS}": lambda m, _: pair(
        m("scr.default.type_1"), m("scr.default.type_2"), m.rule("default.correlation")
    ),
    "scr.default.type_1": lambda m: described(
        "A multiple of the standard deviation of losses on the names of the table `counterparties`, by its size "
        "against their total.",
        *(m.rule(f"default.{key}") for key in ("probability", "sigma_bounds", "sigma_multiples")),
    ),
    "scr.default.type_2": lambda m: described(
        "Overdue receivables and other receivables, each times its factor.",
        m.rule("default.overdue_factor"),
        m.rule("default.type_2_factor"),
    ),
    "scr.default.transferred": lambda m: "Default risk on reinsurers and receivables, without cash at bank.",
}
