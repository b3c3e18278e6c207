"""The derivations of the liquidity indicators and of the treaty."""

from bilan.explain.derivation import Derivation, Recipes, described
from bilan.explain.evidence import Evidence
from bilan.explain.expression import Expression

_QUOTIENTS = {
    "stock_ratio": ("liquid_assets", "liquid_liabilities"),
    "sustainability": ("sustainability_amount", "liquid_assets"),
}
_INDICATORS = {
    "liquid_assets": "Opening market values, each less its class's haircut.",
    "liquid_liabilities": "Each contract's best estimate, weighted by its surrender value against it.",
    "liquid_surrender_values": "Each contract's surrender value, weighted by how it compares with its best estimate.",
    "assets_ratio": "Liquid assets over the assets' market value.",
    "liabilities_ratio": "Liquid liabilities over the contracts' best estimate.",
    "net_flow": "Year 1's income, redemptions and net repo borrowing, less benefits and expenses, before any trade.",
    "net_flow_after_sales": "The net flow, plus sales, less purchases.",
    "flow_ratio": "Year 1's inflows and net repo borrowing, over its outflows.",
    "sustainability_amount": "The net flow plus liquid assets, less the liquid value that repos tie up.",
    "position": "The net flow plus opening cash.",
    "forced_sales": "What year 1 must sell to cover a negative cash balance.",
    "bond_sales": "All bonds sold in year 1, rebalancing included.",
    "cash_horizon": "Whole months of the table `liquidity_ladder` before `cash` is negative.",
    "survival_horizon": "Whole months of the table `liquidity_ladder` before `buffer` is negative.",
}


def _liquidity(m: Evidence, prefix: str, name: str, support: str | None) -> Derivation | Expression:
    if name in _QUOTIENTS:
        above, below = (m(f"{prefix}.{part}{support or ''}") for part in _QUOTIENTS[name])
        return above / below
    rules = {"liquid_assets": "haircuts", "liquid_liabilities": "surrender", "liquid_surrender_values": "surrender"}
    return Derivation(_INDICATORS.get(name, ""), inputs=tuple(m.rules_under(f"liquidity.{rules.get(name)}")))


def _capacity(m: Evidence) -> Derivation:
    words = "As stated, or a share of the standard mass lapse's loss, or else the loss between the layer's two points."
    stated = (m.setting(f"treaty.{key}") for key in ("capacity", "capacity_share"))
    return described(words, *stated, m("treaty.be_at_detachment"), m("treaty.be_at_attachment"))


RECIPES: Recipes = {
    r"(liquidity(?:.mass_lapse)?).(\w+)(.euro|.unit_linked)?": _liquidity,
    "treaty.capacity": _capacity,
    r"treaty.be_at_(\w+)": lambda m, point: described(
        "The best estimate, before any stress, after a mass lapse of this size.", m.setting(f"treaty.{point}")
    ),
    "treaty.premium": lambda m: described(
        "The rate on the capacity, pro rata if the cover is under a year.",
        m("treaty.premium_rate"),
        m("treaty.capacity"),
        m.setting("treaty.years"),
    ),
    "treaty.cost": lambda m: described(
        "Premiums run off with the best estimate, and are discounted.", m("treaty.premium")
    ),
    "treaty.premium_rate": lambda m: described(
        "As quoted, or else the pure rate with its loading.",
        m.setting("treaty.premium_rate"),
        m("treaty.pure_premium_rate"),
        m.setting("treaty.pricing.loading"),
    ),
    "treaty.(?:pure_premium_rate|jump_size|lapse_quantile)": lambda m: described(
        "From the distribution of a year's highest lapse rate under the pricing model.", m.setting("treaty.pricing")
    ),
    "treaty.ordinary_lapse_rate": lambda m: (
        "The mean share of reserves surrendered in year 1 of the central projection."
    ),
    "treaty.indemnity": lambda m: described(
        "The capacity, times the share of the layer that the 12-month lapse rate crosses in the standard mass lapse.",
        m("treaty.capacity"),
        m.rule("life.mass_lapse"),
        *(m.setting(f"treaty.{key}") for key in ("attachment", "detachment")),
    ),
    "treaty.recovery": lambda m: described(
        "The ceded best estimate after the mass lapse kept, less that before.", m("treaty.indemnity")
    ),
    "treaty.ceded_be": lambda m: described(
        "Expected deflated indemnities, less premiums, with the adjustment for default.",
        m("treaty.cost"),
        m("treaty.default_adjustment"),
    ),
    "treaty.default_adjustment": lambda m: (
        "The loss share, times the odds of default, the duration and the ceded amount."
    ),
    r"(treaty.(?:ceded_be|default_adjustment)).\w+": lambda m, whole: described(
        "Shared as the best estimate is.", m(whole)
    ),
    "treaty.risk_mitigation": lambda m: "The net life module without the treaty, less that with it.",
    "treaty.default_charge": lambda m: described(
        "The type 1 charge on the reinsurer alone.", m("treaty.risk_mitigation")
    ),
    "treaty.scr_saved": lambda m: m("scr.without_treaty") - m("scr"),
    "treaty.capital_efficiency": lambda m: m("treaty.premium") / m("treaty.scr_saved"),
}
