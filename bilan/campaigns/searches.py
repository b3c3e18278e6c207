"""Two searches over cases. Each returns its finding as a document with a `summary` in words."""

from collections.abc import Callable, Sequence
from typing import Any

from bilan.campaigns.cases import CaseResult, Variant, combinations
from schemas.campaign import CheapestTreaty, ReverseStress

_SCAN_STEPS = 4  # a metric need not be monotonic in the scale, so the first crossing is looked for before it is refined
_USUAL_TERMS: dict[str, list[Any]] = {"treaty.attachment": [0.1, 0.15, 0.2, 0.25, 0.3], "treaty.years": [1, 2, 4, 10]}

# A quote holds only for the terms quoted, so a search prices each treaty with the model unless told otherwise.
TREATY_SEARCH_SETTINGS = {"treaty.enabled": True, "treaty.premium_rate": "model"}


def treaty_candidates(stated: list[Variant]) -> list[Variant]:
    """No treaty at all, then the cases stated, or else a grid of usual terms."""
    return [Variant("no treaty", {"treaty.enabled": False}), *(stated or combinations(_USUAL_TERMS))]


def cheapest_treaty(cases: Sequence[CaseResult], search: CheapestTreaty) -> dict[str, Any]:
    def cost(case: CaseResult) -> float:
        return case.metrics.get("treaty.cost", 0.0)

    def ratio(case: CaseResult) -> float:
        return case.metrics["solvency_ratio"]

    closed, target = [case for case in cases if "solvency_ratio" in case.metrics], f"{search.target_ratio:.1%}"
    best = min(
        (case for case in closed if ratio(case) >= search.target_ratio),
        key=lambda case: (cost(case), -ratio(case)),
        default=None,
    )
    if best is None:
        highest = max(closed, key=ratio, default=None)
        nearest = f" The highest is {ratio(highest):.1%}, for `{highest.name}`." if highest else ""
        return {"case": None, "summary": f"No case reaches a ratio of {target}.{nearest}"}
    summary = f"The cheapest case at {target} is `{best.name}`: {ratio(best):.1%} for premiums worth {cost(best):,.0f}."
    return {
        "case": best.name,
        "settings": best.settings,
        "solvency_ratio": ratio(best),
        "cost": cost(best),
        "summary": summary,
    }


def scaled(search: ReverseStress, scale: float) -> Variant:
    return Variant(f"scale {scale:g}", {"stress": search.stress, "stress_scale": scale})


def reverse_stress(run: Callable[[Variant], CaseResult], search: ReverseStress) -> dict[str, Any]:
    """`scale` is the largest found within the limit, and `breach_scale` the smallest found beyond it."""
    safe: float | None = None
    breach: float | None = None
    scan = (search.largest_scale * step / _SCAN_STEPS for step in range(_SCAN_STEPS + 1))
    scale: float | None = next(scan)
    while scale is not None:
        case = run(scaled(search, scale))
        if search.metric not in case.metrics:
            summary = f"The search stopped at a scale of {scale:g}, which gives no `{search.metric}`."
            return {"scale": safe, "breach_scale": breach, "complete": False, "summary": summary}
        margin = case.metrics[search.metric] - search.limit
        if margin < 0 if search.crossing == "below" else margin > 0:
            breach = scale
        else:
            safe = scale
        if breach is None:
            scale = next(scan, None)
        else:
            scale = (safe + breach) / 2 if safe is not None and breach - safe > search.tolerance else None
    return {"scale": safe, "breach_scale": breach, "complete": True, "summary": _finding(search, safe, breach)}


def _finding(search: ReverseStress, safe: float | None, breach: float | None) -> str:
    crossed = f"{search.crossing} {search.limit:,g}"
    if safe is None:
        return f"`{search.metric}` is already {crossed} with no stress."
    if breach is None:
        return f"`{search.metric}` does not go {crossed} up to {safe:g} times `{search.stress}`."
    return f"`{search.metric}` goes {crossed} between {safe:.4g} and {breach:.4g} times `{search.stress}`."
