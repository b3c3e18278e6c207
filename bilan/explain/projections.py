"""What stands behind each figure of a projection: its shock, or for the central one its assumptions."""

from bilan.explain.derivation import Derivation
from bilan.explain.evidence import Evidence
from bilan.explain.expression import Expression, Term

_ASSUMPTIONS = ("esg", "funds", "unit_linked", "expenses", "behaviour", "tax", "repo", "stress", "shock")

# By the start of a projection's name: what its shock does, and the start of the rules that size it.
_SHOCKS = {
    "market.interest.up": ("The curve is shocked up, as in the table `curves`, and bonds are repriced.", ()),
    "market.interest.down": ("The curve is shocked down, as in the table `curves`, and bonds are repriced.", ()),
    "market.equity": ("Equities of this class fall.", ("market.equity.classes.{last}.", "market.equity.reduced_fall")),
    "market.property": ("Property falls.", ("market.property_fall",)),
    "market.spread": ("Each bond falls by the factor of its class, rating and duration.", ("market.spread.corporate",)),
    "market.concentration": (
        "The name's excess over its threshold falls.",
        ("market.concentration.threshold", "market.concentration.factor"),
    ),
    "market.currency": ("Assets in this currency move against the euro.", ("market.currency_move",)),
    "life.mortality": ("Death rates are multiplied.", ("life.mortality",)),
    "life.longevity": ("Death rates are multiplied.", ("life.longevity",)),
    "life.catastrophe": ("Death rates rise in year 1.", ("life.catastrophe",)),
    "life.expense": ("Expenses are multiplied, and their inflation rises.", ("life.expense",)),
    "life.lapse.up": ("Lapse rates are multiplied.", ("life.lapse_up",)),
    "life.lapse.down": ("Lapse rates are multiplied, within a limit.", ("life.lapse_down",)),
    "life.lapse.mass": (
        "A share of contracts is surrendered. What a treaty recovers is taken off.",
        ("life.mass_lapse",),
    ),
}
_SELECTION = " It is run on the onerous contracts and on the whole book, and the worse is kept."
_COLUMNS = {
    "be": "be is the projected assets, less the mean over scenarios of deflated profits and tax.",
    "fdb": "fdb is the mean of deflated euro benefits, less the same at the guaranteed rate alone.",
    "pvfp": "pvfp is the mean of deflated profits after tax.",
    "pv_tax": "pv_tax is the mean of deflated tax.",
    "leakage": "leakage is the share of the projected assets that deflated outgoings, profits and tax do not give back.",
}


def derive_projected(m: Evidence, term: Term) -> Derivation:
    assert term.origin is not None
    name, column = term.origin, term.name.rpartition(".")[2]

    def fall(figure: str) -> Expression:
        return m.projected("central", figure) - m.projected(name, figure)

    if column == "gross_loss":
        words = "Future discretionary benefits are held at their central value."
        return Derivation(words, m.projected(name, "net_loss") + fall("fdb"))
    if column == "net_loss":
        words, inputs = _shock(m, name)
        return Derivation(words, fall("assets") - fall("be"), inputs)
    if name == "central" and column != "assets":
        settings = (m.setting(key).terms[0] for key in _ASSUMPTIONS if key in m.run.settings)
        return Derivation(_COLUMNS[column], inputs=tuple(settings))
    return Derivation()


def _shock(m: Evidence, name: str) -> tuple[str, tuple[Term, ...]]:
    words, prefixes = next((shock for key, shock in _SHOCKS.items() if name.startswith(key)), ("", ()))
    terms = [term for prefix in prefixes for term in m.rules_under(prefix.format(last=name.rpartition(".")[2]))]
    if name.startswith("life."):
        return words + _SELECTION * (name != "life.expense"), tuple(terms)
    if name.startswith("market.equity"):
        terms += m.setting("market.symmetric_adjustment").terms
    return words, (*terms, *m.projected(name, "exposed").terms)
