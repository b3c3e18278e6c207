"""The best estimate by line of business, as the law splits it."""

from bilan.estimates import Values

LINES = ("euro", "unit_linked")


def line_of_business(figures: Values, line: str, suffix: str = "") -> float:
    """`be.euro` and `be.unit_linked` go by the support that will pay. But money that may switch later is guaranteed today,
    and Art. 204(4) and 251 relieve only what policyholders bear the risk of. So it counts where it now is."""
    switches = figures.get(f"switches{suffix}", 0.0)
    return figures[f"be.{line}{suffix}"] + (switches if line == "euro" else -switches)
