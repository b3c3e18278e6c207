"""The derivations of the figures of eurocroissance funds."""

from bilan.explain.derivation import Derivation, Recipes, described
from bilan.explain.evidence import Evidence
from bilan.explain.expression import Expression, most

_OPENING = {
    "premiums": "The contracts' `premium`, or their value where it is empty.",
    "guarantees": "The contracts' premiums, each times its `guarantee_level`.",
    "mathematical_provision": "Guarantees discounted at the rate of the fund's type. A `pacte` fund has none.",
    "diversification_provision": "Assets less the other two provisions, and at least the units at their minimum value.",
    "collective_provision": "As stated, less what a stress takes from it to hold units at their minimum value.",
    "term_provision": "The survivors' discounted guarantees, less the diversification and collective provisions.",
}
_INDICATORS = {
    "return": "The yearly rate that takes each generation's premiums to its mean value at term, weighted by premiums.",
    "loss_probability": "The share of scenarios in which a generation ends under its premiums, weighted by premiums.",
    "growth_share": "Equities and property over assets, averaged over months and scenarios.",
    "injection_probability": "The share of the table `eurocroissance_scenarios` with an injection.",
    "first_injection": "The first month in which any scenario needs an injection.",
    "peak_term_provision": "The mean over scenarios of the provision's highest monthly value.",
}


def _lost_diversification(m: Evidence) -> Derivation:
    choice = m.setting("own_funds.ring_fencing")
    if choice.value != "separate":
        return described("None, since ring-fencing is taken as immaterial.", choice)
    notional = m("scr.notional.ring_fenced") + m("scr.notional.remaining")
    return Derivation(formula=most(notional - m("bscr.gross") - m("scr.adjustment.technical_provisions"), 0))


def _indicator(m: Evidence, name: str, quantile: str | None, projection: str | None) -> Derivation | Expression:
    if name == "net_injections":
        return m(f"eurocroissance.injections{projection or ''}") - m(f"eurocroissance.clawback{projection or ''}")
    words = _INDICATORS.get(name, "The line of that name in the table `eurocroissance_months`, summed over months.")
    if quantile:
        words = "A quantile over the table `eurocroissance_scenarios`."
    elif name.startswith("final_"):
        words = "The mean over scenarios at each contract's term, as if none had left before."
    moved = {".real_world": "monthly.risk_premium", ".sudden_move": "monthly.sudden_move"}
    return described(words, m.setting("eurocroissance"), *([m.setting(moved[projection])] if projection else []))


RECIPES: Recipes = {
    "assets.ring_fenced": lambda m: "The market value of the eurocroissance funds' assets.",
    "be.ring_fenced": lambda m: described(
        "Those assets, less the funds' mean deflated results before tax. It is part of `be.euro`.",
        m("assets.ring_fenced"),
    ),
    "fdb.ring_fenced": lambda m: (
        "Benefits above the opening guarantees and units, at no more than the opening unit value."
    ),
    "statutory.eurocroissance": lambda m: (
        "The funds' assets beyond their contracts' values, and the term-guarantee provision, before any stress."
    ),
    r"scr.notional.\w+": lambda m: (
        "The basic SCR of that part alone, in the scenarios kept for the whole, less what its discretionary benefits absorb."
    ),
    "scr.ring_fencing": _lost_diversification,
    "eurocroissance.scr": lambda m: described(
        "The SCR, shared pro rata to notional SCRs with their operational risk.",
        *map(m, ("scr", "scr.notional.ring_fenced", "scr.notional.remaining", "scr.operational")),
    ),
    "eurocroissance.scr_to_premiums": lambda m: m("eurocroissance.scr") / m("eurocroissance.premiums"),
    "eurocroissance.self_financed_scr": lambda m: (
        (m("assets.ring_fenced") - m("be.ring_fenced")) * (-m.setting("tax.rate") + 1)
    ),
    "eurocroissance.shareholder_scr": lambda m: m("eurocroissance.scr") - m("eurocroissance.self_financed_scr"),
    "eurocroissance.guarantee_level": lambda m: m("eurocroissance.guarantees") / m("eurocroissance.premiums"),
    f"eurocroissance.({'|'.join(_OPENING)})": lambda m, name: _OPENING[name],
    r"eurocroissance.(\w+)(.q\d+)?(.real_world|.sudden_move)?": _indicator,
    r"monthly.\w+": lambda m: described(
        "As stated, or else from the cumulants of the index history's returns.", m.setting("monthly")
    ),
}
