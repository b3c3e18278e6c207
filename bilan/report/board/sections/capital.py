"""How the SCR is built, and which risks it comes from."""

from bilan.report.board.charts import Axis, Bars, Step, Waterfall
from bilan.report.board.document import Column, Row, Section, Table
from bilan.report.board.stored import STANDARD_ERROR, StoredRun, label, reference
from bilan.report.board.words import Text, Words
from schemas.metrics import CATALOGUE, LIFE_RISKS, MARKET_RISKS

_MODULES = {"market": MARKET_RISKS, "life": LIFE_RISKS, "default": ()}
_SCENARIOS = {"market.interest": ("up", "down"), "life.lapse": ("up", "down", "mass")}
_MCR = ("mcr.linear", "mcr.combined", "*mcr", "own_funds.mcr", "*mcr_ratio")


def section(run: StoredRun) -> Section:
    minimum = run.metric_table(Text("Minimum capital requirement (MCR)", "Minimum de capital requis (MCR)"), _MCR)
    blocks = [_waterfall(run), _allocation(run), _charges(run), minimum]
    return Section("capital", Text("Capital requirements", "Exigences de capital"), blocks)


def _risk(name: str) -> Words:
    """The catalogue names a charge only with its basis."""
    metric = CATALOGUE[f"{name}.net"]
    return Text(metric.english.rpartition(", ")[0], metric.french.rpartition(", ")[0])


def _after_basic(run: StoredRun) -> list[str]:
    ring_fencing = ["scr.ring_fencing"] if run.metrics.get("scr.ring_fencing") else []
    return [*ring_fencing, "scr.operational", *(name for name in run.metrics if name.startswith("scr.adjustment."))]


def _waterfall(run: StoredRun) -> Waterfall:
    figures = run.metrics
    modules = [Step(_risk(f"scr.{module}"), figures[f"scr.{module}.gross"]) for module in _MODULES]
    if figures.get("scr.intangible"):
        modules.append(Step(label("scr.intangible"), figures["scr.intangible"]))
    steps = [
        *modules,
        Step(Text("Diversification", "Diversification"), figures["bscr.gross"] - sum(step.value for step in modules)),
        Step(_risk("bscr"), figures["bscr.gross"], total=True),
        *(Step(label(name), figures[name]) for name in _after_basic(run)),
    ]
    if abs(rest := figures["scr"] - sum(step.value for step in steps if not step.total)) > 0.5 + 1e-9 * figures["scr"]:
        steps.append(Step(Text("Other adjustments", "Autres ajustements"), rest))
    return Waterfall(
        Text("From the risk modules to the SCR", "Des modules de risque au SCR"),
        Text(
            "Red bars add to the requirement and green bars lower it. Charges are gross: the part of the loss that lower "
            "profit sharing and lower tax would absorb comes off at the end.",
            "Le rouge augmente l'exigence, le vert la réduit. Les modules sont bruts : la part de la perte qu'absorberaient "
            "la baisse de la participation aux bénéfices et celle de l'impôt est déduite à la fin.",
        ),
        Axis(""),
        [*steps, Step(label("scr"), figures["scr"], total=True)],
        rise_is_good=False,
    )


def _allocation(run: StoredRun) -> Bars | None:
    risks = [name for module, parts in _MODULES.items() for name in [f"{module}.{part}" for part in parts] or [module]]
    risks = [name for name in risks if run.metrics.get(f"scr.{name}.net") and f"allocation.{name}.net" in run.metrics]
    risks.sort(key=lambda name: -run.metrics[f"allocation.{name}.net"])
    if not risks:
        return None
    return Bars(
        Text("Where the capital goes", "Allocation du capital par risque"),
        Text(
            "The dark bar is each risk's share of the net basic SCR after diversification (Euler's method), and the light "
            "bar its charge taken alone. The gap between them is what the risk gains from diversification.",
            "La barre foncée est la contribution du risque au SCR de base net, après diversification (méthode d'Euler) ; la "
            "barre claire est son exigence prise isolément. L'écart mesure le bénéfice de diversification.",
        ),
        Axis(""),
        [_risk(f"scr.{name}") for name in risks],
        [
            (Text("Allocated", "Alloué"), [run.metrics[f"allocation.{name}.net"] for name in risks]),
            (Text("Alone", "Isolé"), [run.metrics[f"scr.{name}.net"] for name in risks]),
        ],
    )


def _charges(run: StoredRun) -> Table:
    def charge(name: str, level: int) -> Row:
        gross, net = f"{name}.gross", f"{name}.net"
        return Row([_risk(name), run.value(gross), run.value(net), run.error(net), reference(net)], level, not level)

    def whole(name: str) -> Row:
        return Row([label(name), run.value(name), None, run.error(name), reference(name)], strong=name == "scr")

    levels = {}
    for module, risks in _MODULES.items():
        levels[f"scr.{module}"] = 0
        for risk in (f"{module}.{risk}" for risk in risks):
            levels |= {f"scr.{risk}": 1} | {f"scr.{risk}.{scenario}": 2 for scenario in _SCENARIOS.get(risk, ())}
    rows = [charge(name, level) for name, level in levels.items() if f"{name}.net" in run.metrics]
    rows += [whole("scr.intangible")] if run.metrics.get("scr.intangible") else []
    columns = [Column(""), Column(Text("Gross", "Brut"), "amount"), Column(Text("Net", "Net"), "amount")]
    columns += [Column(STANDARD_ERROR, "amount", muted=True), Column(Text("Reference", "Référence"), muted=True)]
    return Table(
        Text("The SCR in detail", "Détail du SCR"),
        columns,
        [*rows, charge("bscr", 0), *map(whole, [*_after_basic(run), "scr"])],
        Text(
            "Net is after profit sharing has absorbed what it can, and decides which scenario is kept. Errors are on the net. "
            "From the basic SCR down, the first column adds up to the SCR.",
            "Le net s'entend après absorption par la participation aux bénéfices, et détermine le scénario retenu. Les erreurs "
            "portent sur le net. À partir du SCR de base, la première colonne s'additionne pour donner le SCR.",
        ),
    )
