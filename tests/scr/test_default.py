import math

import numpy as np
import pytest

from bilan.scr.default import (
    Exposure,
    Exposures,
    default_risk,
    reinsurance_loss,
    single_names,
    type_1_charge,
    variances,
)
from tests.scr.figures import RULES, RULES_2027, shown

RULE = RULES.default


def exposures(*lines):
    return tuple(Exposure(str(number), loss, RULE.probability[step]) for number, (loss, step) in enumerate(lines))


THREE_NAMES = exposures((100, 2), (50, 2), (80, 3))


def test_loss_on_a_reinsurer():
    assert reinsurance_loss(200, 60, 100, RULE.reinsurance) == 65
    assert reinsurance_loss(200, 60, 500, RULE.reinsurance) == 0
    assert reinsurance_loss(200, 60, 100, RULE.reinsurance, pledged=True) == pytest.approx(207 - 18)
    assert reinsurance_loss(200, 60, 100, RULES_2027.default.reinsurance, pledged=True) == pytest.approx(207 - 90)


def test_three_sigmas():
    assert variances(list(THREE_NAMES)) == shown((18.541241, 12.951591), 6)
    assert type_1_charge(THREE_NAMES, RULE) == shown(16.835542, 6)


def test_five_sigmas():
    assert type_1_charge(exposures((100, 4)), RULE) == shown(54.442630, 6)


@pytest.mark.parametrize(("step", "probability"), [(0, 0.00002), (1, 0.0001), (2, 0.0005), (3, 0.0024)])
def test_one_name_has_the_variance_of_a_coin(step, probability):
    assert type_1_charge(exposures((100, step)), RULE) == pytest.approx(
        300 * math.sqrt(probability * (1 - probability))
    )


@pytest.mark.parametrize("step", [5, 6])
def test_a_weak_name_is_lost_whole(step):
    assert type_1_charge(exposures((100, step)), RULE) == 100


def test_both_types_together():
    result = default_risk(Exposures(THREE_NAMES, overdue=10, other=40), RULE)
    assert result["scr.default.type_2"] == pytest.approx(15)
    assert result["scr.default.gross"] == result["scr.default.net"] == shown(29.78649, 5)


def test_no_exposure_has_no_charge():
    assert default_risk(Exposures((), 0, 0), RULE)["scr.default.gross"] == 0


def test_lines_of_one_name_are_added_and_their_probabilities_weighted():
    lines = [Exposure("Bank", 30, 0.0005), Exposure("BANK", 10, 0.0024), Exposure("Overdrawn", 0, 0.012)]
    assert single_names(lines) == [Exposure("Bank", 40, 0.000975)]


@pytest.mark.parametrize("seed", range(5))
def test_the_variance_is_that_of_the_laws_sum_over_groups(seed):
    random = np.random.default_rng(seed)
    names = exposures(*zip(random.uniform(1, 100, 12), random.integers(0, 7, 12), strict=True))
    groups = {p: [name.loss for name in names if name.probability == p] for p in RULE.probability}
    between = sum(
        p * (1 - p) * q * (1 - q) / (1.25 * (p + q) - p * q) * sum(groups[p]) * sum(groups[q])
        for p in groups
        for q in groups
    )
    within = sum(1.5 * p * (1 - p) / (2.5 - p) * sum(loss**2 for loss in groups[p]) for p in groups)
    assert variances(single_names(names)) == pytest.approx((between, within))
