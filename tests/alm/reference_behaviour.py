"""The behaviour laws of the reference projection, following docs/behaviour.md, one contract and one year at a time."""

from types import SimpleNamespace

_NAMES = ("alpha", "beta", "gamma", "delta", "minimum", "maximum")
LAPSE_LAWS = {
    "upper": (-0.04, 0.0, 0.01, 0.04, -0.04, 0.4),
    "mid": (-0.05, -0.01, 0.01, 0.03, -0.05, 0.3),
    "lower": (-0.06, -0.02, 0.01, 0.02, -0.06, 0.2),
    "none": (-0.05, -0.01, 0.01, 0.03, 0.0, 0.0),
}


def corridor(gap, law, low, high):
    if gap <= law.alpha:
        return low
    if gap < law.beta:
        return low * (gap - law.beta) / (law.alpha - law.beta)
    if gap <= law.gamma:
        return 0.0
    if gap < law.delta:
        return high * (gap - law.gamma) / (law.delta - law.gamma)
    return high


def memberships(shortfall, breakpoints):
    first, second, third, fourth = breakpoints
    if shortfall <= first:
        return 1, 0, 0
    if shortfall <= second:
        return (second - shortfall) / (second - first), (shortfall - first) / (second - first), 0
    if shortfall <= third:
        return 0, 1, 0
    if shortfall <= fourth:
        return 0, (fourth - shortfall) / (fourth - third), (shortfall - third) / (fourth - third)
    return 0, 0, 1


class Laws:
    """Those of one contract."""

    def __init__(self, behaviour, group):
        for name in ("dynamic_lapse", "expected_rate", "switching", "multi_support", "inflation_lapses"):
            own = getattr(behaviour.groups[group], name) if group else None
            setattr(self, name, getattr(behaviour, name) if own is None else own)
        if isinstance(self.dynamic_lapse, str):
            self.dynamic_lapse = SimpleNamespace(**dict(zip(_NAMES, LAPSE_LAWS[self.dynamic_lapse], strict=True)))

    def lapses(self, gap):
        return corridor(gap, self.dynamic_lapse, self.dynamic_lapse.maximum, self.dynamic_lapse.minimum)

    def add_on(self, inflation):
        return [0.0, *(rate for level, rate in self.inflation_lapses if inflation > level - 1e-9)][-1]

    def expected(self, path, year, credited):
        law, inflation = self.expected_rate, path.growth("prices", year) - 1
        if law.law == "market":
            return path.ten_year(year)
        livret_a = max((1 / path.price(year, 1) - 1 + inflation) / 2, law.livret_a_floor)
        rates = {"livret_a": livret_a, "ten_year_rate": path.ten_year(year), "inflation": inflation}
        benchmark = sum(weight * rates[name] for name, weight in law.benchmark.items())
        blend = law.benchmark_weight * benchmark + law.credited_weight * credited
        return min(blend, credited + law.cap) if law.law == "capped" else blend

    def switch(self, equity_gap, credited, unit_return):
        """Negative for a switch back to euro."""
        law, rate = self.switching, 0.0
        if law.law == "fixed":
            rate = law.rate
        elif law.law == "corridor":
            bounds = law.corridor_in_use()
            rate = corridor(equity_gap, bounds, 0 if law.one_way else bounds.minimum, bounds.maximum)
        elif law.law == "power" and equity_gap > 0:
            exponent, coefficient = law.power_in_use()
            rate = coefficient * equity_gap**exponent
        elif law.law == "regression":
            rate = max(law.intercept + law.slope * (credited - unit_return), 0.0)
        return min(max(law.scale * rate, -1.0), 1.0)

    def destinations(self, shortfall, own_funds):
        """The shares of a switch by fund. They add to nothing for someone who stays."""
        law = self.switching
        if not law.split:
            return own_funds.items()
        if shortfall < -1e-9 and not law.satisfied_switch:
            return ()
        return zip(law.split, memberships(shortfall, law.breakpoints), strict=True)
