"""The yield curve, and the tests of the scenarios drawn on it."""

import pandas as pd

from bilan.report.board.accounts import YEAR
from bilan.report.board.charts import Axis, Band, Fan, Level, Lines, Scatter, Series
from bilan.report.board.document import Column, Note, Row, Section, Table
from bilan.report.board.stored import STANDARD_ERROR, StoredRun
from bilan.report.board.words import Text, Value

_LONGEST_MATURITY = 60
_PARAMETERS = (
    "?volatility_adjustment",
    "esg.mean_reversion",
    "esg.rate_volatility",
    "esg.calibration_error",
    "esg.trials",
)

# By the start of a test's name. A test that is not here goes under its own name.
_FAMILIES = {
    "deflator": Text("Martingale: deflator", "Martingalité du déflateur"),
    "equity call": Text("Prices of equity calls", "Prix des options sur actions"),
    "equity": Text("Martingale: equities", "Martingalité des actions"),
    "property": Text("Martingale: property", "Martingalité de l'immobilier"),
    "bond": Text("Martingale: zero-coupon bonds", "Martingalité des zéro-coupon"),
    "price index": Text("Martingale: price index", "Martingalité de l'indice des prix"),
    "real bond": Text("Martingale: real zero-coupon bonds", "Martingalité des zéro-coupon réels"),
    "inflation cap": Text("Prices of inflation caps", "Prix des caps d'inflation"),
    "swaption": Text("Prices of swaptions", "Prix des swaptions"),
    "variance": Text("Variances", "Variances"),
    "correlation": Text("Correlations", "Corrélations"),
}


def section(run: StoredRun) -> Section:
    tests, curves, fit = (run.table(name) for name in ("scenario_tests", "curves", "swaption_fit"))
    blocks = [
        None if curves is None else _curves(curves[curves["maturity"] <= _LONGEST_MATURITY]),
        run.metric_table(Text("Parameters", "Paramètres"), _PARAMETERS),
        None if fit is None else _fit(fit),
    ]
    if tests is not None:
        drawn = [
            _martingale(name, rows) for name in ("deflator", "equity") if len(rows := tests[tests["test"] == name])
        ]
        blocks += [_families(tests), *drawn, _every_test(tests)]
    verdict = None if tests is None else _verdict(tests)
    return Section("scenarios", Text("Economic scenarios", "Scénarios économiques"), [verdict, *blocks])


def _verdict(tests: pd.DataFrame) -> Note:
    text = Text(
        "The scenarios must give back market prices before they are used. They pass {passed} of {count} tests.",
        "Les scénarios doivent restituer les prix de marché avant d'être utilisés. Ils satisfont {passed} tests sur {count}.",
    ).fill(passed=Value(tests["passed"].sum(), "count"), count=Value(len(tests), "count"))
    return Note(text, tone="plain" if tests["passed"].all() else "bad")


def _curves(curves: pd.DataFrame) -> Lines:
    maturity = curves["maturity"]
    return Lines(
        Text("Risk-free curve", "Courbe des taux sans risque"),
        Text(
            "The spot rates that discount the liabilities, and the two shocked curves of the standard formula.",
            "Les taux zéro-coupon qui actualisent les engagements, et les deux courbes choquées de la formule standard.",
        ),
        Axis(Text("Maturity in years", "Maturité en années"), "count"),
        Axis("", "rate"),
        [
            Series(Text("Central", "Centrale"), maturity, curves["spot"]),
            Series(Text("Rise", "Hausse"), maturity, curves["up"], "dashed"),
            Series(Text("Fall", "Baisse"), maturity, curves["down"], "dashed"),
        ],
    )


def _fit(fit: pd.DataFrame) -> Scatter:
    names = [f"{expiry:g} × {tenor:g}" for expiry, tenor in zip(fit["expiry"], fit["tenor"], strict=True)]
    ends = [fit["market"].min(), fit["market"].max()]
    return Scatter(
        Text("Fit to swaption volatilities", "Calibrage sur les volatilités de swaptions"),
        Text(
            "Each point is a swaption. The nearer it lies to the dashed line, the better the model gives back its quote.",
            "Chaque point est une swaption. Plus il est proche du pointillé, mieux le modèle restitue sa cotation.",
        ),
        Axis(Text("Market's normal volatility", "Volatilité normale de marché"), "rate", zero=False),
        Axis(Text("Model", "Modèle"), "rate", zero=False),
        [
            Series("Swaptions", fit["market"], fit["model"], "points", names),
            Series(Text("Perfect fit", "Ajustement parfait"), ends, ends, "dashed"),
        ],
    )


def _families(tests: pd.DataFrame) -> Table:
    family = tests["test"].map(lambda name: next((key for key in _FAMILIES if name.startswith(key)), name))
    used = (tests["observed"] - tests["expected"]).abs() / tests["tolerance"]
    rows = [
        Row(
            [_FAMILIES.get(key, key), len(group), group["passed"].sum(), used[group.index].max()],
            tone="plain" if group["passed"].all() else "bad",
        )
        for key, group in tests.groupby(family, sort=False)
    ]
    columns = [Column(""), Column("Tests", "count"), Column(Text("Passed", "Réussis"), "count")]
    columns.append(Column(Text("Most of the tolerance used", "Tolérance utilisée au plus"), "ratio"))
    return Table(Text("Tests of the scenarios", "Tests des scénarios"), columns, rows)


def _martingale(name: str, rows: pd.DataFrame) -> Fan:
    year, expected = rows["year"], rows["expected"]
    return Fan(
        _FAMILIES[name],
        Text(
            "The mean discounted price, over today's price. It should be 100%, to within the band.",
            "Prix actualisé moyen rapporté au prix initial. Il doit valoir 100 %, à la bande près.",
        ),
        YEAR,
        Axis("", "ratio", zero=False),
        [Series(Text("Observed", "Observé"), year, rows["observed"])],
        [Level(1)],
        [Band(Text("Tolerance", "Tolérance"), year, expected - rows["tolerance"], expected + rows["tolerance"])],
        half=True,
    )


def _every_test(tests: pd.DataFrame) -> Table:
    numbers = (Text("Expected", "Attendu"), Text("Observed", "Observé"), STANDARD_ERROR, Text("Tolerance", "Tolérance"))
    columns = [
        Column("Test", "code"),
        Column(Text("Year", "Année"), "year"),
        *(Column(each, "number") for each in numbers),
    ]
    rows = [
        Row(
            [test.test, test.year, test.expected, test.observed, test.standard_error, test.tolerance],
            tone="plain" if test.passed else "bad",
        )
        for test in tests.itertuples()
    ]
    return Table(Text("Every test", "Tous les tests"), columns, rows, workbook_only=True)
