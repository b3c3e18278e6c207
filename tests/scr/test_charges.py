import pytest

from bilan.scr.charges import Charge, charge, combine


def valuation(assets, guaranteed, fdb):
    return {"assets.invested": assets, "be": guaranteed + fdb, "fdb": fdb, "assets.unit_linked": 0, "be.unit_linked": 0}


def kept(name, charges):
    return combine(name, {key: Charge(*amounts) for key, amounts in charges.items()}, 0.75)


@pytest.mark.parametrize(
    ("shocked", "net", "gross"), [((900, 790, 60), 30, 90), ((950, 790, 60), 0, 40), ((1050, 800, 180), 10, 0)]
)
def test_the_gross_charge_holds_discretionary_benefits_and_is_floored_last(shocked, net, gross):
    assert charge(valuation(1000, 800, 120), valuation(*shocked))[:2] == (net, gross)


def test_the_largest_net_lapse_charge_is_kept_with_its_own_gross():
    result = kept("life.lapse", {"up": (10, 40), "down": (50, 90), "mass": (30, 120)})
    assert (result["net"], result["gross"]) == (50, 90)


@pytest.mark.parametrize(
    ("up", "down", "expected"),
    [((10, 90), (20, 30), (20, 30, 0)), ((0, 90), (0, 30), (0, 90, 1)), ((5, 30), (5, 30), (5, 30, 0))],
    ids=["by net", "then by gross", "then down"],
)
def test_the_interest_scenario_kept(up, down, expected):
    result = kept("market.interest", {"up": up, "down": down})
    assert (result["net"], result["gross"], result["up_kept"]) == expected


def test_each_currency_keeps_its_own_direction():
    charges = {"USD.up": (0, 0), "USD.down": (10, 50), "GBP.up": (4, 5), "GBP.down": (3, 20)}
    assert kept("market.currency", charges) == {"net": 14, "gross": 55}
