"""The reporting templates of three small companies, their validation rules, and their workbook. Amounts are in millions."""

import math
import shutil
import zipfile
from dataclasses import replace
from types import SimpleNamespace

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from bilan.report.qrt.filing import fill, require_passed, validate
from bilan.report.qrt.formulas import Rule, check
from bilan.report.qrt.layout import TEMPLATES
from bilan.scr.own_funds import minimum_capital, own_funds
from flows.cli.main import run as bilan
from schemas.classes import OTHER_LIABILITIES
from schemas.problems import ClosingError
from tasks import filing
from tests.companies import NO_DEATHS, NO_TAX, STILL, Company, bond, holding
from tests.inline import close

M = 1_000_000
AWKWARD_NAMES = ["=1+1", "https://bank.example", "{=A1}", "<r>Bank & Co</r>", "007"]


def item(kind, value, **columns):
    return {"id": f"{kind} {value}", "item": kind, "value": value * M, "statutory_value": value * M, **columns}


def diversified():
    """One of everything, with the volatility adjustment, surplus funds and a deferred tax liability."""
    assets = [
        bond(400 * M, "2032-06-30", 0.0365, book=390 * M, issuer="France", rating="AA"),
        bond(50 * M, "2029-12-31", 0.03, kind="other_sovereign", rating="AAA", currency="USD"),
        bond(150 * M, "2030-12-31", 0.03, kind="corporate", rating="A", issuer="Acme"),
        bond(60 * M, "2028-12-31", 0.03, kind="covered", rating="AAA"),
        bond(40 * M, "2025-12-31", 0.03, kind="deposit", rating="A"),
        holding("equity_1", 100 * M, 70 * M),
        holding("equity_1", 20 * M, long_term=True),
        holding("equity_2", 30 * M, currency="GBP"),
        holding("infrastructure", 10 * M),
        holding("infrastructure_corporate", 15 * M),
        holding("property", 180 * M, 155 * M, issuer="Tower"),
        holding("cash", 80 * M, issuer="Bank", rating="A"),
        holding("equity_2", 25 * M, 5 * M, "shareholder", strategic=True),
        holding("cash", 200 * M, portfolio="shareholder", issuer="bank", rating="A"),
        holding("cash", -5 * M, portfolio="shareholder", issuer="Lender", rating="A"),
    ]
    items = [
        item("intangible", 1, statutory_value=9 * M),
        item("insurance_receivable", 2),
        item("overdue_intermediary_receivable", 3),
        item("reinsurance_receivable", 4, issuer="Re", rating="AA"),
        item("trade_receivable", 6),
        item("other_asset", 7),
        *(item(kind, value) for value, kind in enumerate(OTHER_LIABILITIES[:8], 1)),
        *(item("subordinated_debt", value, tier=tier) for tier, value in enumerate((9, 70, 11, 12))),
    ]
    changes = {
        "funds.general": {"ppb": 48 * M, "capitalisation_reserve": 20 * M, "pre": 2 * M},
        "unit_linked": {"mix": {"equity_1": 0.5, "property": 0.1, "bonds": 0.4}, "currencies": {"USD": 0.2}},
        "expenses": {"per_policy": 20, "on_reserves": 0.002, "on_assets": 0.001},
        "market.volatility_adjustment": True,
        "operational": {"premiums": 150 * M, "previous_premiums": 100 * M, "unit_linked_expenses": 2 * M},
        "operational.unit_linked_premiums": 40 * M,
        "operational.previous_unit_linked_premiums": 30 * M,
        "own_funds": {"share_capital": 30 * M, "share_premium": 10 * M, "initial_fund": 5 * M, "surplus_funds": "flat"},
        "own_funds.foreseeable_dividends": 4 * M,
        "own_funds.recoverable_tax_assets": M,
    }
    point = {"policies": 1000, "euro_reserve": 1000 * M, "unit_linked_reserve": 300 * M, "euro_loading": 0.008}
    return Company([point | {"unit_linked_loading": 0.01}], assets, changes, lapses=0.05, balance_sheet=items)


def all_euro():
    """1,000 in cash at twelve banks earns 3% and must pay 1,050 in a year, which leaves a deferred tax asset."""
    names = [*AWKWARD_NAMES, *(f"Bank {letter}" for letter in "ABCDEF")]
    cash = [holding("cash", (100 - 5 * rank) * M, issuer=name, rating="A") for rank, name in enumerate(names)]
    cash.append(holding("cash", 175 * M, issuer="Largest", rating="AA"))
    tax = {"rate": 0.25, "social_levies": 0, "opening_losses": 4 * M}
    changes = {**STILL, "entity": "=Euro Life", "tax": tax, "own_funds.recoverable_tax_assets": 3 * M}
    points = [{"euro_reserve": 1000 * M, "guaranteed_rate": 0.05, "profit_share": 0, "term": 1}]
    return Company(points, cash, changes, mortality=NO_DEATHS)


def all_units():
    """1,000 of equity, a fifth of it in dollars, bears one loading before its term. The 2027 rules apply."""
    changes = {**STILL, **NO_TAX, "rules": 2027, "funds": {}, "unit_linked.currencies": {"USD": 0.2}}
    points = [{"unit_linked_reserve": 1000 * M, "unit_linked_loading": 0.01, "term": 2}]
    return Company(points, changes=changes, mortality=NO_DEATHS)


def by_place(qrt):
    return {" ".join(codes): value if pd.isna(text) else text for *codes, value, text in qrt.itertuples(index=False)}


def closed(company, folders):
    """A real closing, with what its templates were filled from."""
    folder, seen = folders.mktemp("qrt"), []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(filing, "fill", lambda sources: seen.append(sources) or fill(sources))
        run = close(company.write(folder / "closing"), folder / "home")
    stored = folder / "home" / "runs" / run.run_id
    qrt, checks = (pd.read_parquet(stored / f"{name}.parquet") for name in ("qrt", "qrt_checks"))
    return SimpleNamespace(run=run, folder=folder, sources=seen[0], qrt=qrt, checks=checks, cells=by_place(qrt))


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    return closed(diversified(), tmp_path_factory)


@pytest.fixture(scope="module")
def euro(tmp_path_factory):
    return closed(all_euro(), tmp_path_factory)


@pytest.fixture(scope="module")
def units(tmp_path_factory):
    return closed(all_units(), tmp_path_factory)


def expect(cells, prefix, **millions):
    """`prefix` is a template with a row or a column, and each keyword is the other code."""
    template, scope = prefix.split()
    found = {code: cells[" ".join([template, *sorted([scope, code], reverse=True)])] / M for code in millions}
    assert found == pytest.approx(millions, abs=1e-6)


def failures(qrt, sources):
    return list(validate(qrt, sources).query("not passed")["rule"])


def corrupted(qrt, place, change):
    hit = qrt["template"] + " " + qrt["row_code"] + " " + qrt["column_code"] == place
    return qrt.assign(value=qrt["value"].where(~hit, qrt["value"] + change))


@pytest.mark.parametrize("company", ["mixed", "euro", "units"])
def test_a_run_stores_every_template_and_passes_every_rule(company, request):
    result = request.getfixturevalue(company)
    assert list(result.qrt["template"].unique()) == list(TEMPLATES)
    assert (result.qrt["value"].isna() != result.qrt["text"].isna()).all()
    assert result.checks["passed"].all() and result.checks["rule"].is_unique
    assert {rule[:7] for rule in result.checks["rule"]} == set(TEMPLATES)


def test_assets_and_items_go_to_their_rows(mixed):
    solvency, statutory = "S.02.01 C0010", "S.02.01 C0020"
    expect(mixed.cells, solvency, R0080=180, R0090=25, R0110=120, R0120=55, R0140=450, R0150=210, R0200=40, R0070=1080)
    expect(mixed.cells, solvency, R0030=1, R0220=300, R0360=5, R0370=4, R0380=6, R0410=275, R0420=7, R0500=1678)
    expect(mixed.cells, solvency, R0750=1, R0770=2, R0800=3, R0810=4, R0820=5, R0830=6, R0840=7, R0880=8)
    expect(mixed.cells, solvency, R0850=102, R0860=9, R0870=93, R0040=0)
    expect(mixed.cells, statutory, R0030=9, R0080=155, R0090=5, R0110=90, R0650=1050, R0690=300, R0900=1488)
    accrued = 400 * 0.0365 * 184 / 365
    expect(mixed.cells, statutory, R0140=440 + accrued, R0500=1601 + accrued, R1000=113 + accrued)
    assert "S.02.01 R0670 C0020" not in mixed.cells


def test_statutory_unit_linked_assets_follow_the_market(units):
    fallen = replace(units.sources, assets=units.sources.assets.scaled(0.6))
    expect(by_place(fill(fallen)), "S.02.01 R0220", C0010=600, C0020=600)


def test_own_funds_by_tier(mixed):
    cells, metrics = mixed.cells, {name: value / M for name, value in mixed.run.metrics.items()}
    surplus = 0.7 * 48 * 7 / 8
    expect(cells, "S.23.01 C0020", R0010=30, R0030=10, R0040=5, R0070=surplus)
    expect(cells, "S.23.01 R0140", C0010=93, C0030=70, C0040=11, C0050=12)
    expect(cells, "S.23.01 C0060", R0720=4, R0730=45 + surplus, R0760=metrics["net_assets"] - 49 - surplus)
    restricted = (metrics["net_assets"] - 4) / 4
    assert restricted < 70
    expect(cells, "S.23.01 R0540", C0030=restricted, C0040=min(81 - restricted, metrics["scr"] / 2))
    expect(cells, "S.23.01 R0550", C0030=restricted, C0040=metrics["mcr"] / 5)
    expect(cells, "S.23.01 C0010", R0500=metrics["net_assets"] + 89, R0510=metrics["net_assets"] + 77)
    assert "S.23.01 R0510 C0050" not in cells


def test_provisions_are_net_of_surplus_funds_and_given_without_the_adjustment(mixed):
    cells, metrics = mixed.cells, mixed.run.metrics
    central = mixed.sources.projections.loc["central"] / M
    expect(cells, "S.12.01 C0150", R0030=central["be"] - 29.4, R0330=central["be"] - 29.4, R0300=1300)
    expect(cells, "S.12.01 C0020", R0250=central["fdb"] - 29.4)
    expect(cells, "S.26.01 R0300", C0030=central["be"] - 29.4)
    expect(cells, "S.26.01 R0300", C0050=mixed.sources.projections["be"]["market.property"] / M - 29.4)
    assert cells["S.12.01 R0340 C0150"] == pytest.approx(metrics["be.without_va"] + metrics["risk_margin"])
    assert cells["S.12.01 R0340 C0020"] > cells["S.12.01 R0200 C0020"]


def test_market_exposures_look_through_unit_linked_assets(mixed):
    before, after = "S.26.01 C0020", "S.26.01 C0040"
    expect(mixed.cells, before, R0210=270, R0221=250, R0230=0, R0231=20, R0261=30, R0270=25, R0293=15, R0296=10)
    expect(mixed.cells, after, R0221=152.5, R0231=15.6, R0261=15.3, R0270=19.5, R0291=9.6, R0292=7)
    expect(mixed.cells, "S.26.01 R0300", C0020=210, C0040=157.5)
    # Every bond moves with rates. Spread risk spares the two governments, and Acme and the tower are concentrated.
    expect(mixed.cells, before, R0110=820, R0120=820, R0410=370, R0500=330)
    expect(mixed.cells, "S.26.01 R0620", C0020=50 + 30 + 60, C0040=105)
    expect(mixed.cells, "S.26.01 R0610", C0020=0, C0060=0, C0080=0)


@pytest.mark.parametrize(
    ("dollar_up", "dollar_down", "rise", "fall"),
    [
        ((3, 5), (-2, -4), {"C0020": 110, "C0060": 3, "C0080": 5}, {"C0020": 30, "C0060": 1, "C0080": 7}),
        ((-3, -5), (-2, -4), {"C0020": 0, "C0060": 0, "C0080": 0}, {"C0020": 140, "C0060": 1, "C0080": 7}),
    ],
)
def test_a_currency_goes_to_the_row_of_its_kept_shock_and_offsets_no_other(mixed, dollar_up, dollar_down, rise, fall):
    projections = mixed.sources.projections.copy()
    for name, losses in {"USD.up": dollar_up, "USD.down": dollar_down, "GBP.down": (1, 7)}.items():
        projections.loc[f"market.currency.{name}", ["net_loss", "gross_loss"]] = [loss * M for loss in losses]
    sources = replace(mixed.sources, projections=projections)
    expect(by_place(fill(sources)), "S.26.01 R0610", **rise)
    expect(by_place(fill(sources)), "S.26.01 R0620", **fall)
    assert all("R0600 = R0610 + R0620" in rule for rule in failures(fill(sources), sources))


def test_default_and_operational_risk(mixed):
    assert [mixed.cells[f"S.26.02 R0110 {column}"] for column in ("C0020", "C0060")] == ["Bank", 0.0005]
    expect(mixed.cells, "S.26.02 C0050", R0110=280, R0120=4, R0310=3, R0320=15)
    expect(mixed.cells, "S.26.02 C0080", R0300=0.9 * 3 + 0.15 * 15)
    expect(mixed.cells, "S.26.06 C0020", R0200=150, R0210=40, R0230=100, R0240=30, R0260=7.2, R0320=7.2, R0340=7.7)
    expect(mixed.cells, "S.25.01 R0070", C0030=0.8, C0040=0.8)


def test_a_tax_liability_is_reversed_before_future_profit_is_used(mixed):
    liability = mixed.run.metrics["deferred_tax"] / M
    expect(mixed.cells, "S.25.01 C0110", R0600=0, R0630=liability)
    expect(mixed.cells, "S.25.01 C0120", R0600=1, R0610=0, R0620=1, R0630=0)
    expect(mixed.cells, "S.25.01 C0130", R0640=-liability - 1, R0650=-liability, R0660=-1)


def test_an_all_euro_book(euro):
    be, down, up = 1050 / 1.03, 1050 / 1.0075, 1050 / 1.051
    expect(euro.cells, "S.12.01 C0020", R0030=be, R0240=be, R0250=0, R0260=0, R0300=1000, R0330=0)
    expect(euro.cells, "S.12.01 C0040", R0030=0)
    expect(euro.cells, "S.26.01 R0110", C0020=0, C0030=be, C0040=0, C0050=down, C0060=down - be, C0080=down - be)
    expect(euro.cells, "S.26.01 R0120", C0050=up, C0060=0)
    expect(euro.cells, "S.26.01 R0300", C0020=0, C0030=0, C0050=0, C0060=0)
    expect(euro.cells, "S.26.06 C0020", R0130=0.0045 * be, R0340=0.0045 * be)
    expect(euro.cells, "S.28.01 C0050", R0210=be, R0220=0, R0230=0)
    expect(euro.cells, "S.28.01 C0070", R0300=0.037 * be, R0400=0.45 * euro.run.metrics["scr"] / M)


def test_a_tax_asset_is_tier_3_and_absorbs_no_more(euro):
    expect(euro.cells, "S.02.01 C0010", R0040=3, R0500=1003, R0780=0)
    expect(euro.cells, "S.23.01 C0050", R0160=3, R0500=3, R0540=3)
    expect(euro.cells, "S.25.01 C0110", R0600=3, R0610=1, R0620=2, R0630=0)
    expect(euro.cells, "S.25.01 C0130", R0640=0, R0660=0, R0690=-euro.run.metrics["scr"] / M / 4)


def test_only_the_ten_largest_counterparties_are_listed(euro):
    names = euro.qrt.query("template == 'S.26.02' and column_code == 'C0020'")["text"]
    assert list(names) == ["Largest", *AWKWARD_NAMES, "Bank A", "Bank B", "Bank C", "Bank D"]
    expect(euro.cells, "S.26.02 C0050", R0110=175, R0120=100, R0200=60)


def test_an_all_unit_linked_book(units):
    assert units.run.rules == "2027"
    expect(units.cells, "S.12.01 C0040", R0030=990, R0090=990)
    expect(units.cells, "S.12.01 C0030", R0230=990, R0300=1000)
    expect(units.cells, "S.26.01 R0210", C0020=1000, C0030=990, C0040=610, C0050=603.9, C0060=3.9, C0070=603.9)
    expect(units.cells, "S.26.01 R0620", C0020=200, C0040=150, C0050=940.5, C0060=0.5)
    market = math.sqrt(3.9**2 + 0.5**2 + 2 * 0.25 * 3.9 * 0.5)
    expect(units.cells, "S.26.01 C0060", R0200=3.9, R0600=0.5, R0700=market - 4.4, R0800=market)
    expect(units.cells, "S.26.03 R0430", C0020=0, C0030=990, C0040=0, C0050=994, C0060=4, C0080=4)
    life = math.sqrt(4**2 + 0.015**2 + 2 * 0.25 * 4 * 0.015)
    expect(units.cells, "S.26.03 C0080", R0400=4, R0700=0.015, R0800=life - 4.015, R0900=life)
    scr = math.sqrt(market**2 + life**2 + 2 * 0.25 * market * life)
    expect(units.cells, "S.25.01 C0040", R0010=market, R0030=life, R0060=scr - market - life, R0100=scr)
    expect(units.cells, "S.28.01 C0070", R0300=0.007 * 990 + 0.0007 * 10, R0340=0.45 * scr, R0400=4)


def test_an_scr_of_0_leaves_the_solvency_ratio_empty(units):
    metrics = {name: value for name, value in units.sources.metrics.items() if name != "solvency_ratio"}
    sources = replace(units.sources, metrics=metrics | {"scr": 0.0})
    assert "S.23.01 R0620 C0010" not in by_place(fill(sources))
    assert not any("R0620" in rule for rule in failures(fill(sources), sources) if rule.startswith("S.23.01"))


def test_recoverables_are_assets_and_come_off_provisions(units):
    sources, ceded = units.sources, {"ceded_be": 2 * M, "default_adjustment": -0.5 * M}
    metrics = dict(sources.metrics)
    metrics |= {f"treaty.{name}{suffix}": value for name, value in ceded.items() for suffix in ("", ".unit_linked")}
    metrics["assets"] += 2 * M
    metrics |= minimum_capital(metrics, sources.rules.mcr)
    metrics |= own_funds(metrics, 0.0, sources.rules.tiers)
    sources = replace(sources, metrics=metrics)
    cells = by_place(fill(sources))
    expect(cells, "S.02.01 C0010", R0270=2, R0310=0, R0340=2, R0500=1002, R0710=990)
    expect(cells, "S.12.01 C0040", R0030=990, R0040=2.5, R0080=2, R0090=988)
    expect(cells, "S.26.03 R0430", C0030=988, C0050=992)
    expect(cells, "S.28.01 C0050", R0230=988)
    assert failures(fill(sources), sources) == []


@pytest.mark.parametrize(
    ("place", "rule"),
    [
        ("S.02.01 R0150 C0020", "S.02.01 C0020 (Bonds): R0130 = R0140 + R0150"),
        ("S.02.01 R0870 C0010", "R0870 = S.23.01 R0140 C0010"),
        ("S.12.01 R0240 C0020", "R0030 = R0230 + R0240"),
        ("S.23.01 R0720 C0060", "R0760 = R0700 - R0710"),
        ("S.25.01 R0660 C0130", "R0640 = R0650 + R0660"),
        ("S.26.01 R0300 C0070", "C0080 = max(0, (C0020 - C0030) - (C0040 - C0070))"),
        ("S.26.01 R0700 C0060", "R0800 = R0100 + R0200"),
        ("S.26.02 R0110 C0050", "R0100 = type_1_charge("),
        ("S.26.03 R0400 C0080", "R0400 = gross_of_largest_net("),
        ("S.26.06 R0230 C0020", "R0260 = 0.04 * (R0200"),
        ("S.28.01 R0250 C0060", "R0200 C0040 = 0.037 * R0210 - 0.052 * R0220"),
    ],
)
def test_a_cell_that_is_off_by_a_hundred_euros_is_caught(mixed, place, rule):
    assert any(rule in failed for failed in failures(corrupted(mixed.qrt, place, 100.0), mixed.sources))


@pytest.mark.parametrize("change", [1e-6, math.nan])
def test_a_ratio_is_held_to_its_own_precision(mixed, change):
    failed = failures(corrupted(mixed.qrt, "S.23.01 R0620 C0010", change), mixed.sources)
    assert any("R0620 = R0540 / R0580" in rule for rule in failed)


@pytest.mark.parametrize(
    "metric",
    [
        *("assets", "net_assets", "statutory.net_assets", "be.guaranteed", "risk_margin.euro", "own_funds.tier_2"),
        *("own_funds.basic.unrestricted", "scr.market.gross", "scr.market.equity.net", "scr.life.expense.net"),
        *("scr.default.type_1", "scr.adjustment.deferred_tax", "scr.operational", "mcr.linear"),
    ],
)
def test_a_wrong_metric_does_not_fill_templates_that_agree(mixed, metric):
    sources = replace(mixed.sources, metrics={**mixed.sources.metrics, metric: mixed.sources.metrics[metric] + 100})
    with pytest.raises(ClosingError, match="validation rules"):
        require_passed(validate(fill(sources), sources))


def test_a_rule_cannot_name_a_cell_that_does_not_exist():
    with pytest.raises(KeyError, match="R0501 C0010"):
        check(Rule("S.02.01", "C0010", "R0500 = R0501"), {}, {"assets": 1.0}, {})


def test_a_failed_rule_stops_the_closing_and_is_named(units, tmp_path, monkeypatch):
    monkeypatch.setattr(filing, "fill", lambda sources: corrupted(fill(sources), "S.28.01 R0330 C0070", 1.0))
    home = shutil.copytree(units.folder / "home", tmp_path / "home")
    with pytest.raises(ClosingError, match=r"(?s)aggregate.templates: .*S.28.01 C0070 \(MCR floor\): R0330 = 0.25 \*"):
        close(units.folder / "closing", home, {"own_funds.share_capital": M})
    assert [path.name for path in (home / "runs").iterdir()] == [units.run.run_id]


@pytest.fixture
def stored(euro, tmp_path):
    """A home that holds one run and nothing else."""
    return shutil.copytree(euro.folder / "home" / "runs", tmp_path / "home" / "runs").parent


def test_the_workbook_holds_every_cell_under_its_codes(euro, stored, tmp_path):
    assert bilan(["qrt", "latest", "--out", str(tmp_path / "qrt.xlsx"), "--home", str(stored)]) == 0
    book = CalamineWorkbook.from_path(tmp_path / "qrt.xlsx")
    assert book.sheet_names == ["Cover", *TEMPLATES, "Validation"]
    sheets, found = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}, {}
    for code in TEMPLATES:
        for label, row, *values in sheets[code]:
            if str(values[0]).startswith("C0"):
                columns = values
            elif label and row:
                found |= {f"{code} {row} {key}": cell for key, cell in zip(columns, values, strict=True) if cell != ""}
    assert found == pytest.approx(euro.cells)
    cover = dict(sheets["Cover"])
    facts = [str(cover[name]) for name in ("Entity", "Closing date", "Rules", "Run")]
    assert facts == ["=Euro Life", "2024-12-31", "2026", euro.run.run_id]
    assert [text for label, text in sheets["Cover"] if label == "Warning"] == euro.run.warnings != []
    assert [row[0] for row in sheets["Validation"] if row[3] == "Holds"] == list(euro.checks["rule"])
    with zipfile.ZipFile(tmp_path / "qrt.xlsx") as archive:
        markup = b"".join(archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/"))
    assert b"<f>" not in markup and b"<f " not in markup and b"hyperlink" not in markup


@pytest.mark.parametrize(("out", "message"), [("qrt.csv", "ends in .xlsx"), ("absent/qrt.xlsx", "there is no folder")])
def test_a_bad_destination_is_refused(stored, tmp_path, capsys, out, message):
    assert bilan(["qrt", "latest", "--out", str(tmp_path / out), "--home", str(stored)]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / out).exists()


def test_damaged_or_missing_templates_are_refused(euro, stored, tmp_path, capsys):
    arguments = ["qrt", "latest", "--out", str(tmp_path / "qrt.xlsx"), "--home", str(stored)]
    table = stored / "runs" / euro.run.run_id / "qrt.parquet"
    table.write_bytes(table.read_bytes()[:100])
    assert bilan(arguments) == 2 and "the file is damaged" in capsys.readouterr().err
    table.unlink()
    assert bilan(arguments) == 2 and "the run has no table `qrt" in capsys.readouterr().err
