"""Scenarios made elsewhere, turned into a set that a closing can project on, or refused with the reason."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from bilan.curves.curve import MATURITIES, Curve
from bilan.esg.scenarios import Scenarios, forward_index, forward_prices
from bilan.esg.trials import Trials
from bilan.esg.validation import validate_martingales
from bilan.estimates import BATCHES, Floats, Integers
from schemas.esg import Esg, Vendor
from schemas.problems import InputError, Problem, suggest

FEWEST_MATURITIES = 30
_USUAL_TRIALS = 1000
_TEST_BATCHES = 32  # independent trials can be split more finely, which sharpens the tests
_SAME_RATE = 1e-4
_USUAL_STEPS = np.array([1, 2, 4, 12, 52])
_STEP_TOLERANCE = 0.2


@dataclass(frozen=True)
class Adoption:
    """`scenarios` are on the closing's curve. `tests` were run before that rescaling."""

    scenarios: Scenarios
    tests: pd.DataFrame
    warnings: list[str]


def refusals(trials: Trials, esg: Esg, curve: Curve | None, maturities: int = FEWEST_MATURITIES) -> list[Problem]:
    """Every reason why a closing with these settings cannot use the trials."""
    found = []
    if (steps := _steps_per_year(trials, esg.vendor)) is None:
        found.append(("the length of a time step cannot be told from the deflators", "Set `esg.vendor.steps_per_year`"))
    elif (years := (min(map(len, _series(trials))) - 1) // steps) < esg.horizon:
        remedy = f"Use longer scenarios, or set `esg.horizon = {years}` if the book has run off by then"
        found.append((f"the scenarios cover {years} years and the closing projects {esg.horizon}", remedy))
    if trials.terms[0] > 1 or trials.terms[-1] < maturities:
        message = f"zero-coupon prices run from {trials.terms[0]:g} to {trials.terms[-1]:g} years"
        found.append((message, f"The projection needs them from 1 to {maturities}: ask for those maturities"))
    for setting, name in _chosen(trials, esg.vendor).items():
        if name not in trials.indices:
            remedy = f"Name one in `esg.vendor.{setting}`. {suggest(name, trials.indices)}"
            found.append((f"there is no {setting} index `{name}`", remedy))
    if curve is not None and not esg.vendor.rebase and (gap := _curve_gap(trials, curve)):
        remedy = "Use scenarios of the closing date, without volatility adjustment, or set `esg.vendor.rebase = true`"
        found.append((f"the scenarios start from another curve: {gap}", remedy))
    return [Problem(trials.file, message, remedy) for message, remedy in found]


def adopt(trials: Trials, esg: Esg, curve: Curve, swaps: Curve | None, maturities: int) -> Adoption:
    if problems := refusals(trials, esg, curve, maturities):
        raise InputError(problems)
    gap, warnings = _curve_gap(trials, curve), []
    yearly = _yearly(trials, esg)
    own = _scenarios(yearly, esg, _own_curve(yearly, curve, bool(gap)), swaps, maturities)
    held_to_swaps = swaps is not None and trials.price_index is not None and not esg.vendor.rebase
    tests = validate_martingales(
        replace(own, inflation=swaps) if swaps and held_to_swaps else own,
        _batches(trials.count, _TEST_BATCHES) if trials.batch is None else trials.batch,
        real=held_to_swaps or own.real_zero_coupon is not None,
    )
    if gap:
        warnings.append(f"The scenarios were made on another curve, and are rescaled to the closing's: {gap}.")
    if trials.count < _USUAL_TRIALS:
        warnings.append(f"{trials.count} trials give rough figures, and their martingale tests prove little.")
    if trials.price_index is None:
        warnings.append("The scenarios have no price index, so inflation is the same in all of them.")
    return Adoption(own.on(curve, swaps), tests, warnings)


def _series(trials: Trials) -> list[Floats]:
    prices = [] if trials.price_index is None else [trials.price_index]
    return [trials.deflator, trials.zero_coupon, *trials.indices.values(), *prices]


def _chosen(trials: Trials, vendor: Vendor) -> dict[str, str]:
    return {"equity": vendor.equity or trials.equity, "property": vendor.property or trials.real_estate}


def _steps_per_year(trials: Trials, vendor: Vendor) -> int | None:
    """Over a step, the deflator falls by about the shortest rate times the step's length."""
    if known := trials.steps_per_year or vendor.steps_per_year:
        return known
    rates, falls = -np.log(trials.zero_coupon[:-1, 0]) / trials.terms[0], -np.diff(np.log(trials.deflator), axis=0)
    if not rates.any():
        return None
    near = np.abs((rates * falls).sum() / (rates**2).sum() * _USUAL_STEPS - 1) < _STEP_TOLERANCE
    return int(_USUAL_STEPS[near][0]) if near.any() else None


def _curve_gap(trials: Trials, curve: Curve) -> str | None:
    """Where the opening spot rates are furthest from the closing's, if that is more than rounding."""
    terms, prices = trials.terms[trials.terms >= 1], trials.zero_coupon[0, trials.terms >= 1, 0]
    theirs, ours = prices ** (-1 / terms) - 1, curve.discount(terms) ** (-1 / terms) - 1
    if not terms.size or abs(theirs - ours)[worst := abs(theirs - ours).argmax()] <= _SAME_RATE:
        return None
    return f"their {terms[worst]:g}-year rate is {theirs[worst]:.3%} and the closing's {ours[worst]:.3%}"


def _yearly(trials: Trials, esg: Esg) -> Trials:
    """Year-ends up to the horizon, with every index starting at 1."""
    steps = _steps_per_year(trials, esg.vendor) or 1
    kept = slice(0, steps * esg.horizon + 1, steps)
    return replace(
        trials,
        deflator=trials.deflator[kept] / trials.deflator[0],
        zero_coupon=trials.zero_coupon[kept],
        indices={name: index[kept] / index[0] for name, index in trials.indices.items()},
        price_index=None if trials.price_index is None else trials.price_index[kept] / trials.price_index[0],
        real_zero_coupon=None if trials.real_zero_coupon is None else trials.real_zero_coupon[kept],
    )


def _own_curve(yearly: Trials, curve: Curve, differs: bool) -> Curve:
    """The file's opening prices. Past the longest, the closing's forward rates, or the trials' own mean on another curve."""
    if yearly.curve is not None:
        return yearly.curve
    terms, prices = yearly.terms, yearly.zero_coupon[0, :, 0]
    if differs:
        terms = np.append(terms, terms[-1] + np.arange(1, len(yearly.deflator)))
        prices = np.append(prices, (yearly.deflator * yearly.zero_coupon[:, -1])[1:].mean(axis=1))
    gaps = np.interp(MATURITIES, terms, np.log(prices / curve.discount(terms)))
    return Curve((1 + curve.spot) * np.exp(-gaps / MATURITIES) - 1)


def _own_inflation(yearly: Trials, index: Floats) -> Curve:
    """The swap rates that the file states, or that its opening real prices give, or else that its trials imply."""
    if yearly.inflation is not None:
        return yearly.inflation
    years, real, nominal = np.arange(1.0, len(index)), yearly.deflator * index, yearly.deflator
    if yearly.real_zero_coupon is None:
        return Curve.through(years, (real.mean(axis=1) / nominal.mean(axis=1))[1:] ** (1 / years) - 1)
    real, nominal = real * yearly.real_zero_coupon[:, -1], nominal * yearly.zero_coupon[:, -1]
    opening = (yearly.real_zero_coupon / yearly.zero_coupon)[0, :, 0]
    terms = np.append(yearly.terms, yearly.terms[-1] + years)
    return Curve.through(terms, np.append(opening, (real.mean(axis=1) / nominal.mean(axis=1))[1:]) ** (1 / terms) - 1)


def _scenarios(yearly: Trials, esg: Esg, curve: Curve, swaps: Curve | None, maturities: int) -> Scenarios:
    if (index := yearly.price_index) is None:
        inflation = swaps or Curve.flat(esg.inflation)
        index = forward_index(inflation, esg.horizon) * np.ones(yearly.count)
    else:
        inflation = _own_inflation(yearly, index)
    forward = forward_prices(curve, esg.horizon, int(np.ceil(yearly.terms[-1])))
    real, names = yearly.real_zero_coupon, _chosen(yearly, esg.vendor)
    if real is not None:
        growth = 1 / forward_prices(inflation, esg.horizon, forward.shape[1])
        real = _by_year(real, yearly.terms, forward * growth, maturities)
    return Scenarios(
        curve=curve,
        inflation=inflation,
        batch=_batches(yearly.count, BATCHES) if yearly.batch is None else yearly.batch,
        deflator=yearly.deflator,
        zero_coupon=_by_year(yearly.zero_coupon, yearly.terms, forward, maturities),
        equity=yearly.indices[names["equity"]],
        real_estate=yearly.indices[names["property"]],
        price_index=index,
        real_zero_coupon=real,
    )


def _by_year(prices: Floats, terms: Floats, forward: Floats, maturities: int) -> Floats:
    """Prices at each whole maturity. A missing one has its log gap to the forward price interpolated."""
    whole = terms % 1 == 0
    given, wanted = terms[whole].astype(int), np.arange(1, maturities + 1)
    prices = prices[:, whole]
    if np.array_equal(given[:maturities], wanted):
        return np.ascontiguousarray(prices[:, :maturities])
    weights = np.array([np.interp(wanted, given, unit) for unit in np.eye(given.size)])
    gaps = np.log(prices / forward[:, given - 1])
    return forward[:, :maturities] * np.exp(np.einsum("gm,ygs->yms", weights, gaps))


def _batches(count: int, most: int) -> Integers:
    """Runs of consecutive trials that keep each pair together, since vendors often draw antithetic pairs."""
    pairs = count // 2
    return np.minimum(np.arange(count) // 2, pairs - 1) * min(most, pairs) // pairs
