"""The arithmetic of docs/worked-example.md, in thousands of euros. It uses nothing from the product."""

from math import sqrt

DEATHS = 1 - 84_558 / 85_538


def bond(nominal, one_year, two_years):
    return 0.03 * nominal / (1 + one_year) + 1.03 * nominal / (1 + two_years) ** 2


def euro_fund(assets=1_120_000, one_year=0.03, expenses=1_000):
    """The guaranteed best estimate and the discretionary benefits."""
    legal_bonus = 0.9 * (5_000 - expenses) + 0.85 * 27_600 - 10_000 - 5_000
    gains = assets * (1 + one_year) - 1_020_000 - 27_600
    return (1_010_000 + expenses) / (1 + one_year), (20_000 + legal_bonus + 0.9 * gains) / (1 + one_year)


def unit_linked(units=500_000, deaths=DEATHS, lapses=0.1, expenses=(500, 500), rates=(0.03, 0.03)):
    """The insurer's margin: the units less their best estimate."""
    staying = (1 - deaths) * (1 - lapses)
    return 0.01 * units * staying - expenses[0] / (1 + rates[0]) - expenses[1] * staying / (1 + rates[1]) ** 2


def losses(assets=1_120_000, one_year=0.03, expenses=1_000, margin=None, shareholder=0):
    """The net and gross losses of a shock, from what it leaves of each part of the balance sheet."""
    (guaranteed, fdb), (shocked, shocked_fdb) = euro_fund(), euro_fund(assets, one_year, expenses)
    on_units = 0 if margin is None else unit_linked() - margin
    gross = 1_120_000 - assets + shocked - guaranteed + on_units + shareholder
    return {"net": gross + shocked_fdb - fdb, "gross": gross}


def interest(*rates):
    return losses(
        bond(920_000, *rates) + 200_000,
        rates[0],
        margin=unit_linked(rates=rates),
        shareholder=50_000 - bond(50_000, *rates),
    )


def modules(basis):
    up = interest(0.03 * 1.7, 0.03 * 1.7)[basis]
    type_1, type_2 = losses(1_120_000 - 0.4 * 200_000, margin=unit_linked(0.6 * 500_000))[basis], 0.5 * 10_000
    equity = sqrt(type_1**2 + 1.5 * type_1 * type_2 + type_2**2)
    building, currency = 0.25 * 20_000, 0.25 * 10_000
    spread = 0.014 * (1 / 1.03 + 1 / 1.03**2) * 50_000
    concentration = 0.21 * (50_000 - 0.03 * 1_200_000)
    squares = up**2 + equity**2 + building**2 + spread**2 + concentration**2 + currency**2
    products = 0.75 * equity * (building + spread) + 0.5 * building * spread
    market = sqrt(squares + 2 * (products + 0.25 * currency * (up + equity + building + spread)))

    mortality = unit_linked() - unit_linked(deaths=1.15 * DEATHS)
    catastrophe = unit_linked() - unit_linked(deaths=DEATHS + 0.0015)
    expense = losses(expenses=1_111, margin=unit_linked(expenses=(550 * 1.01, 550 * 1.01**2)))[basis]
    lapse = 0.4 * unit_linked()
    products = 0.25 * mortality * expense + 0.5 * expense * lapse + 0.25 * catastrophe * (mortality + expense + lapse)
    life = sqrt(mortality**2 + expense**2 + lapse**2 + catastrophe**2 + 2 * products)

    default = 3 * 30_000 * sqrt(0.0005 * 0.9995)
    bscr = sqrt(market**2 + life**2 + default**2 + 0.5 * (market * life + market * default + life * default))
    figures = {
        "scr.market.interest": up,
        "scr.market.interest.down": max(interest(0.03 * 0.25, 0.03 * 0.35)[basis], 0),
        "scr.market.equity": equity,
        "scr.market.property": building,
        "scr.market.spread": spread,
        "scr.market.concentration": concentration,
        "scr.market.currency": currency,
        "scr.market": market,
        "scr.life.mortality": mortality,
        "scr.life.longevity": 0,
        "scr.life.catastrophe": catastrophe,
        "scr.life.expense": expense,
        "scr.life.lapse.up": unit_linked() - unit_linked(lapses=0.15),
        "scr.life.lapse.down": 0,
        "scr.life.lapse": lapse,
        "scr.life": life,
        "scr.default": default,
        "bscr": bscr,
    }
    return {f"{name}.{basis}": amount for name, amount in figures.items()}


def closing():
    """Every amount, under the name of its metric."""
    figures = modules("net") | modules("gross")
    guaranteed, fdb = euro_fund()
    euro, units = guaranteed + fdb, 500_000 - unit_linked()

    reference = figures["scr.life.net"] + 0.3 * figures["scr.life.gross"] + 0.25 * 500
    next_year = (1 - DEATHS) * 0.9 * (500_000 * 1.03 * 0.99 + 500 / 1.03)
    margin = 0.06 * reference * (1 / 1.03 + next_year / (euro + units) / 1.03**2)

    before_tax = 1_730_000 - euro - units - margin - 60_000
    tax = 0.25 * (before_tax - 50_000)
    operational = 0.0045 * euro + 0.25 * 500
    scr = figures["bscr.net"] + operational - tax
    mcr = 0.45 * scr
    return figures | {
        "assets": 1_730_000,
        "fdb": fdb,
        "be.euro": euro,
        "be.unit_linked": units,
        "be": euro + units,
        "risk_margin.opening_scr": reference,
        "risk_margin": margin,
        "deferred_tax": tax,
        "scr.operational": operational,
        "scr.adjustment.technical_provisions": figures["bscr.net"] - figures["bscr.gross"],
        "scr.adjustment.deferred_tax": -tax,
        "scr": scr,
        "mcr.linear": 0.037 * guaranteed - 0.052 * fdb + 0.007 * units + 0.0007 * unit_linked(),
        "mcr": mcr,
        "net_assets": before_tax - tax,
        "own_funds": before_tax - tax + 0.5 * scr,
        "own_funds.mcr": before_tax - tax + 0.2 * mcr,
    }
