"""What policyholders earn and what the insurer takes or pays in, from a projection kept month by month."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bilan.alm.accounts import QUANTILES, summarise
from bilan.alm.kernel.layout import LANES, MARKET
from bilan.alm.kernel_inputs import on_lanes
from bilan.alm.market_series import market_series
from bilan.alm.position import Position
from bilan.esg.scenarios import Scenarios
from bilan.estimates import Estimate, Figures, Floats, Integers, ratio
from bilan.eurocroissance.jumps import MONTHS
from bilan.eurocroissance.kernel.layout import LINES
from bilan.eurocroissance.opening import funds_of
from bilan.eurocroissance.projector import Projector, World

_SUMMED = ("fees", "levies", "injections", "clawback", "top_ups", "policy_deaths", "policy_lapses", "policy_maturities")
_TO_SHAREHOLDER = {
    **dict.fromkeys(("fees", "levies", "penalties", "clawback", "recovered_contribution"), 1),
    **dict.fromkeys(("injections", "top_ups", "administration_expenses", "investment_expenses"), -1),
}
_CENT = 0.005


@dataclass(frozen=True)
class Paths:
    """One fund's projection. Every array of `series` has the scenarios on its last axis.

    It holds the undiscounted sum of each line of `_SUMMED`; `net_value`, the shareholder's before tax; `growth_share`,
    averaged over time; `unit_value`, by month; `peak_term_provision`; `first_injection`, in years; and `held` and
    `held_reserve`, by generation. `means` is [month, line].
    """

    projector: Projector
    series: dict[str, Floats]
    means: Floats

    @classmethod
    def of(cls, projector: Projector, yearly: dict[str, Floats]) -> "Paths":
        count, blocks, means = yearly["weight"].shape[1], [], np.zeros((len(projector.discount), len(LINES)))
        for start in range(0, count, LANES):
            output = projector.run(start, on_lanes(yearly, MARKET, start), True)
            used, months = min(LANES, count - start), output.months
            means += output.lines[..., :used].sum(axis=-1) / count
            injected = months["injections"] > _CENT
            series = {
                **{name: months[name].sum(axis=0) for name in _SUMMED},
                "net_value": sum(
                    sign * output.years[:, LINES.index(name)].sum(axis=0) for name, sign in _TO_SHAREHOLDER.items()
                ),
                "growth_share": ratio(months["growth"], months["assets"])[:-1].mean(axis=0),
                "unit_value": months["unit_value"],
                "peak_term_provision": months["term_provision"].max(axis=0),
                "first_injection": np.where(injected.any(axis=0), injected.argmax(axis=0) / MONTHS, np.inf),
                "held": output.held["value"],
                "held_reserve": output.held["mathematical_provision"],
            }
            blocks.append({name: values[..., :used].copy() for name, values in series.items()})
        return cls(projector, {name: np.concatenate([each[name] for each in blocks], -1) for name in blocks[0]}, means)

    def by_generation(self, amounts: Floats) -> Floats:
        return np.bincount(self.projector.cohorts.generations()[1], amounts).astype(float)

    @property
    def premiums(self) -> Floats:
        return self.by_generation(self.projector.cohorts.reserve * self.projector.cohorts.premium)

    @property
    def years(self) -> Floats:
        """From issue to term, by generation."""
        cohorts = self.projector.cohorts
        months = cohorts.reserve * cohorts.premium * (cohorts.months_gone + cohorts.months_left)
        return self.by_generation(months) / self.premiums / MONTHS


@dataclass(frozen=True)
class Indicators:
    figures: Figures
    tables: dict[str, pd.DataFrame]


def indicators(position: Position, scenarios: Scenarios, world: World) -> Indicators:
    """The figures are for all the funds together, and are named without their prefix."""
    scenarios = scenarios.on(position.curve, position.inflation)
    yearly = market_series(position, scenarios)
    paths = [Paths.of(Projector.of(fund, position, scenarios, world), yearly) for fund in funds_of(position)]
    summed = (*_SUMMED, "net_value", "peak_term_provision")
    sums = {name: np.sum([each.series[name] for each in paths], axis=0) for name in summed}
    sums["net_injections"] = sums["injections"] - sums["clawback"]
    held, reserve = (np.concatenate([each.series[name] for each in paths]) for name in ("held", "held_reserve"))
    premiums, years = (np.concatenate([getattr(each, name) for each in paths]) for name in ("premiums", "years"))
    weights, sizes = premiums / premiums.sum(), np.array([each.premiums.sum() for each in paths]) / premiums.sum()
    returns = (weights[:, None] * _annualised(held, premiums, years)).sum(axis=0)
    samples = {
        **{name: values for name, values in sums.items() if name != "net_value"},
        "final_value": held.sum(axis=0),
        "final_mathematical_provision": reserve.sum(axis=0),
        "final_diversification_provision": (held - reserve).sum(axis=0),
        "loss_probability": (weights[:, None] * _in_loss(held, premiums)).sum(axis=0),
        "injection_probability": (sums["injections"] > _CENT) * 1.0,
        "growth_share": sum(size * each.series["growth_share"] for size, each in zip(sizes, paths, strict=True)),
    }
    figures = {name: Estimate.mean(values, scenarios.batch) for name, values in samples.items()}
    mean_held = Estimate.mean(held, scenarios.batch).replicates.T
    figures["return"] = Estimate((weights[:, None] * _annualised(mean_held, premiums, years)).sum(axis=0))
    figures |= {f"return.{name}": _quantile(returns, level, scenarios.batch) for name, level in QUANTILES.items()}
    figures["injections.q995"] = _quantile(sums["injections"], QUANTILES["q995"], scenarios.batch)
    if np.isfinite(first := min(each.series["first_injection"].min() for each in paths)):
        figures["first_injection"] = Estimate.exact(first)
    by_scenario = {name: sums[name] for name in ("injections", "clawback", "top_ups", "net_value")}
    tables = {name: pd.concat([_labelled(each, table) for each in paths]) for name, table in _TABLES.items()}
    tables["scenarios"] = pd.DataFrame({"scenario": np.arange(returns.size), "annual_return": returns, **by_scenario})
    return Indicators(figures, tables)


def _annualised(values: Floats, premiums: Floats, years: Floats) -> Floats:
    """`values` is [generation, scenario]."""
    return (values / premiums[:, None]) ** (1 / years[:, None]) - 1


def _in_loss(values: Floats, premiums: Floats) -> Floats:
    return (values < premiums[:, None] * (1 - 1e-12)) * 1.0


def _quantile(samples: Floats, level: float, batch: Integers) -> Estimate:
    kept = [samples, *(samples[batch != each] for each in np.unique(batch) if batch.max() > 0)]
    return Estimate(np.array([np.quantile(values, level) for values in kept]))


def _labelled(paths: Paths, table: Callable[[Paths], pd.DataFrame]) -> pd.DataFrame:
    return table(paths).assign(fund=paths.projector.fund.name)


def _months(paths: Paths) -> pd.DataFrame:
    return pd.DataFrame(paths.means, columns=LINES).rename_axis("month").reset_index()


def _unit_values(paths: Paths) -> pd.DataFrame:
    table = summarise(paths.series["unit_value"][:, None], "line", [""])
    return table.drop(columns="line").rename(columns={"year": "month"})


def _returns(paths: Paths) -> pd.DataFrame:
    held, premiums, years = paths.series["held"], paths.premiums, paths.years
    left, gone = paths.projector.cohorts.generations()[0].T
    returns = _annualised(held, premiums, years)
    return pd.DataFrame(
        {
            "term": left,
            "seniority": gone,
            "premiums": premiums,
            "final_value": held.mean(axis=1),
            "annual_return": _annualised(held.mean(axis=1, keepdims=True), premiums, years)[:, 0],
            "loss_probability": _in_loss(held, premiums).mean(axis=1),
            **{name: np.quantile(returns, level, axis=1) for name, level in QUANTILES.items()},
        }
    )


_TABLES = {"months": _months, "unit_values": _unit_values, "returns": _returns}
