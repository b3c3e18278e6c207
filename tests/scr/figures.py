"""Inputs for the standard formula's functions, and comparisons with figures given to so many decimals."""

import pytest

from bilan.readers.rules import rule_set
from bilan.scr.aggregation import basic_scr
from schemas.metrics import BASES, LIFE_RISKS, MARKET_RISKS
from tests.companies import Company

RULES, RULES_2027 = rule_set("2026"), rule_set("2027")


def shown(expected, decimals):
    """Equal to half a unit of the last decimal shown."""
    return pytest.approx(expected, rel=0, abs=0.5 * 10**-decimals)


def assets_of(lines):
    """Asset lines as a closing of 2024-12-31 reads them."""
    return Company([{"euro_reserve": 1}], lines).position().assets


def charges(up=False, intangible=0.0, **modules):
    """Sub-modules by name, each one amount or (net, gross). Those left out are nil."""
    figures = {"scr.market.interest.up_kept": float(up), "assets.intangible": intangible}
    names = {risk: f"market.{risk}" for risk in MARKET_RISKS} | {risk: f"life.{risk}" for risk in LIFE_RISKS}
    for risk, name in (names | {"default": "default"}).items():
        amount = modules.pop(risk, 0.0)
        amounts = amount if isinstance(amount, tuple) else (amount, amount)
        figures |= {f"scr.{name}.{basis}": value for basis, value in zip(BASES, amounts, strict=True)}
    assert not modules
    return figures


def aggregated(rules=RULES, **modules):
    return basic_scr(charges(**modules), rules.market, rules.life, rules.basic)
