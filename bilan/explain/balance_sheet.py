"""The derivations of the balance sheet, of own funds and of the ratios."""

from dataclasses import replace

from bilan.explain.derivation import Derivation, Recipes, described, line_of_business
from bilan.explain.evidence import Evidence
from bilan.explain.expression import Expression, call, least, most, total

_TIERS = ("unrestricted", "restricted", "tier_2", "tier_3")
_TIER = f"({'|'.join(_TIERS)})"


def _before_tax(m: Evidence) -> Expression:
    return m("assets") - m("be") - m("risk_margin") - m("liabilities.other") - m("liabilities.subordinated")


def _deferred_tax(m: Evidence) -> Derivation:
    gap = _before_tax(m) - m("surplus_funds") - m("statutory.net_assets") - m.setting("tax.opening_losses")
    return Derivation(
        "Tax on the gap between Solvency II and statutory net assets. An asset counts only as far as it is recoverable.",
        most(m.setting("tax.rate") * gap, -m.setting("own_funds.recoverable_tax_assets")),
    )


def _available(m: Evidence, tier: str) -> Expression:
    tax_asset = most(-m("deferred_tax"), 0)
    return {
        "unrestricted": m("net_assets") - tax_asset - m.setting("own_funds.foreseeable_dividends"),
        "restricted": m("liabilities.subordinated.tier_1"),
        "tier_2": m("liabilities.subordinated.tier_2"),
        "tier_3": m("liabilities.subordinated.tier_3") + tax_asset,
    }[tier]


def _eligible(m: Evidence, funds: str, tier: str) -> Expression:
    for_scr = funds == "own_funds"
    limit = m.rule("tiers.lower_tiers_of_scr") * m("scr") if for_scr else m.rule("tiers.tier_2_of_mcr") * m("mcr")
    basic = m(f"own_funds.basic.{tier}")
    match tier:
        case "unrestricted":
            return basic
        case "restricted":
            return least(basic, m.rule("tiers.restricted_share") * most(m("own_funds.basic.unrestricted"), 0))
        case "tier_2":
            return least(basic + m("own_funds.basic.restricted") - m(f"{funds}.restricted"), limit)
    if not for_scr:
        return Expression.of(0)
    return least(basic, m.rule("tiers.tier_3_of_scr") * m("scr"), limit - m("own_funds.tier_2"))


def _linear_mcr(m: Evidence) -> Expression:
    euro, unit_linked = (
        line_of_business(m, name) - m(f"treaty.ceded_be.{name}")
        if m.has("treaty.ceded_be")
        else line_of_business(m, name)
        for name in ("euro", "unit_linked")
    )
    level = {"other": m("be.annuities.level")} if m.has("be.annuities.level") else {}
    amounts = {
        "guaranteed": euro - total([m("fdb"), *level.values()]),
        "discretionary": m("fdb"),
        "unit_linked": unit_linked,
        **level,
        "capital_at_risk": m("capital_at_risk"),
    }
    return total(m.rule(f"mcr.{name}") * most(amount, 0) for name, amount in amounts.items())


def _risk_margin(m: Evidence) -> Derivation:
    rate, method = m.rule("risk_margin.cost_of_capital"), m.setting("risk_margin.method")
    if method.value == "duration":
        words = (
            "The cost of capital, times the reference undertaking's SCR and the modified duration, discounted a year."
        )
        return described(words, rate, m("risk_margin.opening_scr"), m("be.duration"))
    decayed = call(
        "sum_with_decay",
        lambda series, decay, floor: sum(value * max(decay**date, floor) for date, value in enumerate(series)),
        m.series("reference_scr_discounted"),
        m.rule("risk_margin.decay"),
        m.rule("risk_margin.decay_floor"),
    )
    words = (
        "The cost of holding the reference undertaking's SCR until the book has run off. The SCR of date t is discounted "
        "from t + 1 without volatility adjustment, and weighs max(decay^t, floor)."
    )
    return replace(described(words, method, m("risk_margin.opening_scr")), formula=rate * decayed)


def _surplus_funds(m: Evidence) -> Derivation:
    method = m.setting("own_funds.surplus_funds")
    if method.value == "none":
        return described("None are counted.", method)
    admissible = most(m("statutory.ppb_not_due") - m.setting("own_funds.ppb_committed"), 0)
    if method.value == "flat":
        return Derivation(
            formula=least(m.rule("surplus_funds.flat_share") * admissible, most(m.projected("central", "fdb"), 0))
        )
    words = "The admissible PPB joins reserves after the waiting years, leaves with later benefits, and is discounted."
    return described(words, admissible, m.rule("surplus_funds.waiting_years"), m.series("euro_benefits"))


def _assets(m: Evidence) -> Expression:
    held = m("assets.invested") + m("assets.other")
    return held + m("treaty.ceded_be") if m.has("treaty.ceded_be") else held


RECIPES: Recipes = {
    "solvency_ratio": lambda m: m("own_funds") / m("scr"),
    "mcr_ratio": lambda m: m("own_funds.mcr") / m("mcr"),
    "(own_funds|own_funds.basic|own_funds.mcr)": lambda m, funds: total(m(f"{funds}.{tier}") for tier in _TIERS),
    f"own_funds.basic.{_TIER}": _available,
    f"(own_funds|own_funds.mcr).{_TIER}": _eligible,
    "mcr": lambda m: most(m("mcr.combined"), m.rule("mcr.absolute_floor")),
    "mcr.combined": lambda m: least(
        most(m("mcr.linear"), m.rule("mcr.scr_floor") * m("scr")), m.rule("mcr.scr_cap") * m("scr")
    ),
    "mcr.linear": _linear_mcr,
    "capital_at_risk": lambda m: "The sum over contracts of what death would pay above their best estimate.",
    "net_assets": lambda m: _before_tax(m) - m("deferred_tax"),
    "deferred_tax": _deferred_tax,
    "vif": lambda m: m("pvfp") - m("risk_margin"),
    "vif.to_scr": lambda m: m("vif") / m("scr") if m("scr").value else "There is no SCR.",
    "(vif|pvfp).to_reserves": lambda m, name: (
        m(name) / (m("statutory.reserves.euro") + m("statutory.reserves.unit_linked"))
    ),
    r"lifetime.\w+": lambda m: "The mean over the scenarios of the central projection, from its yearly accounts.",
    "assets": _assets,
    "assets.(?:invested|projected|unit_linked)": lambda m: "Market values, after any stress.",
    "be": lambda m: Derivation(
        "What the shareholder and the tax office leave of the assets: deflated benefits and expenses, with the leakage.",
        m("assets.projected") - m("pvfp") - m("pv_tax") - m("surplus_funds"),
    ),
    "be.euro": lambda m: m("be") - m("be.unit_linked"),
    "be.unit_linked": lambda m: "The unit-linked part of the central projection.",
    "be.annuities(?:.level)?": lambda m: "The mean of the annuities' deflated payments and expenses, before leakage.",
    "switches": lambda m: "The mean of what is switched from euro to unit-linked, net and deflated.",
    "be.guaranteed": lambda m: m("be") - m("fdb"),
    "be.certainty_equivalent": lambda m: (
        "The best estimate in the one scenario where all assets earn the forward rate."
    ),
    "be.(?:duration|duration.euro|at_horizon)": lambda m: "From the mean deflated flows of each year.",
    r"be.expenses.\w+": lambda m: "The mean of deflated expenses, less any retrocessions.",
    "tvog": lambda m: m("be") - m("be.certainty_equivalent"),
    "fdb": lambda m: m.projected("central", "fdb") - m("surplus_funds"),
    "(pvfp|pv_tax|leakage)": lambda m, name: m.projected("central", name),
    "surplus_funds": _surplus_funds,
    "risk_margin": _risk_margin,
    "risk_margin.euro": lambda m: m("risk_margin") - m("risk_margin.unit_linked"),
    "risk_margin.unit_linked": lambda m: described(
        "Each line of business takes its share of the two stand-alone SCRs at the closing date.", m("risk_margin")
    ),
    "risk_margin.opening_scr": lambda m: described(
        "Life, transferred default and operational risk, less what discretionary benefits absorb, all without volatility "
        "adjustment. It has no market risk and no deferred tax.",
        *(
            m(name)
            for name in ("scr.life.gross", "scr.life.net", "scr.default.transferred", "fdb")
            if not m.has("be.without_va")
        ),
    ),
    "statutory.net_assets": lambda m: (
        "Book assets less reserves, PPB, PRE and other liabilities at their statutory value."
    ),
    "surrender_value.euro": lambda m: "What the contracts would be paid today, after any penalty. Annuities have none.",
    r"statutory.\S+": lambda m: "Summed from the contracts and the funds' settings.",
    r"(?:assets.other|assets.intangible|liabilities.\S+)": lambda m: "Summed from the other balance-sheet items.",
}
