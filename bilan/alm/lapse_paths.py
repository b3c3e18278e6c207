"""The whole book's lapse rate in each scenario, which is what a treaty watches."""

from dataclasses import dataclass

from bilan.alm.accounts import Accounts
from bilan.estimates import Floats, Integers, ratio


@dataclass(frozen=True)
class LapsePaths:
    """`rates` and `deflator` are [year - 1, scenario]. Year 1 includes `instant`, the share that lapsed at the closing date."""

    rates: Floats
    instant: float
    deflator: Floats
    batch: Integers

    @classmethod
    def of(cls, accounts: Accounts) -> "LapsePaths":
        reserves, instant = accounts.line("reserves")[:, :-1], accounts.line("instant_lapses")[:, 1:]
        exposed = reserves - instant
        lapsed = instant + exposed * accounts.line("lapse_rate")[:, 1:]
        at_once = float(ratio(instant[:, 0, 0].sum(), reserves[:, 0, 0].sum()))
        return cls(ratio(lapsed.sum(axis=0), reserves.sum(axis=0)), at_once, accounts.deflator[1:], accounts.batch)
