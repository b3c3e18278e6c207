"""The best estimate by line of business, as the law splits it."""

from bilan.estimates import Values


def lines_of_business(figures: Values, suffix: str = "") -> dict[str, float]:
    """`be.euro` and `be.unit_linked` go by the support that will pay. But money that may switch later is guaranteed today,
    and Art. 204(4) and 251 relieve only what policyholders bear the risk of. So it counts where it now is."""
    switches = figures.get(f"switches{suffix}", 0.0)
    return {
        "euro": figures[f"be.euro{suffix}"] + switches,
        "unit_linked": figures[f"be.unit_linked{suffix}"] - switches,
    }
