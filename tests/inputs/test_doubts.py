"""What a file leaves in doubt is refused, with the setting that settles it. What it proves is read."""

import re

import pandas as pd
import pytest

from bilan.readers.campaign import read_campaign
from bilan.readers.dates import parse_day
from bilan.readers.documents import parse_toml
from bilan.readers.folder import Folder, read_input
from bilan.readers.numerals import numbers
from bilan.readers.source import Source
from schemas import limits
from schemas.problems import InputError
from tests.companies import Company, holding
from tests.inputs.dialects import messages, read
from tests.inputs.workbooks import xlsx, zipped

BOND = "id;portfolio;class;market_value;book_value;nominal;coupon_rate;maturity\n"


def items(*values, delimiter=";", header="value"):
    rows = [("id", "item", header), *((str(row), "bank_debt", f'"{value}"') for row, value in enumerate(values))]
    return "".join(delimiter.join(row) + "\n" for row in rows)


def values(reading, column="value"):
    return reading.valid()[column].tolist()


def test_numbers_as_people_write_them():
    written = {
        "(1 200,5)": -1200.5,
        "−3": -3,
        "12-": -12,
        "€ 1'200": 1200,
        "1,2 M€": 1.2e6,
        "68 bp": 0.0068,
        "4‰": 0.004,
    }
    written |= {"1,5E-3": 0.0015, "-   €": 0, "1.234.567,8": 1234567.8, ",5": 0.5, "2,345 %": 0.02345}
    assert numbers(pd.Series(list(written), dtype="str")).tolist() == list(written.values())
    wrong = ["1 2", "12,34,5", "1.2.3", "$5", "--1", "(1", "1e999", "inf", "5 %€", "#N/A", "0x10", "1 234,567.8", "-"]
    assert numbers(pd.Series(wrong, dtype="str")).isna().all()


@pytest.mark.parametrize(
    ("cells", "delimiter", "first"),
    [
        (["1,234", "5,5"], ";", 1.234),
        (["1,234", "5.5"], ",", 1234),
        (["1,234", "1,000,000"], ";", 1234),
        (["1.234", "2.000,5"], ";", 1234),
        (["1.234"], ",", 1.234),
    ],
)
def test_other_cells_can_prove_a_decimal_mark(cells, delimiter, first):
    assert values(read("balance_sheet", items(*cells, delimiter=delimiter)))[0] == first


@pytest.mark.parametrize(
    ("cells", "delimiter"), [(["1,234"], ";"), (["1,234"], ","), (["1.234", "5,5"], ";"), (["1.234"], "\t")]
)
def test_else_the_setting_does(cells, delimiter):
    content, mark = items(*cells, delimiter=delimiter), cells[0][1]
    assert re.search(rf"row 2.*`{cells[0]}`.*formats.balance_sheet.decimal", messages(read("balance_sheet", content)))
    assert values(read("balance_sheet", content, decimal=mark))[0] == 1.234
    assert values(read("balance_sheet", content, decimal=",."[mark == ","]))[0] == 1234


def test_a_number_stored_in_a_workbook_is_never_in_doubt_and_proves_nothing():
    rows = [["id", "item", "value"], [1.5, "bank_debt", 1.234], [2, "bank_debt", "2,5"]]
    table = read("balance_sheet", xlsx({"a": rows})).valid()
    assert table[["id", "value"]].to_numpy().tolist() == [["1.5", 1.234], ["2", 2.5]]
    rows[2][2] = "2,500"
    assert "decimal" in messages(read("balance_sheet", xlsx({"a": rows})))


def test_dates_are_day_first_unless_the_setting_says_otherwise():
    content = BOND + "1;g;corporate;1;1;1;0;03/04/2030\n"
    assert values(read("assets", content), "maturity") == [pd.Timestamp("2030-04-03")]
    assert values(read("assets", content, dates="month_first"), "maturity") == [pd.Timestamp("2030-03-04")]
    assert 'formats.assets.dates = "month_first"' in messages(
        read("assets", content + "2;g;corporate;1;1;1;0;04/25/2030\n")
    )
    forms = ["1er août 2031", "01-Aug-31", "August 1st, 2031", "48061", "2031-08-01T00:00:00Z", "1/8/31"]
    assert {str(parse_day(form)) for form in forms} == {"2031-08-01"}
    assert {parse_day(form) for form in ("2031", "10", "31/02/2031", "2031-08", "1/8/031")} == {None}


def test_a_bare_number_is_a_percentage_only_when_something_says_so():
    assert 'formats.lapses.units.rate = "percent"' in messages(read("lapses", "seniority,rate\n0,2.5\n"))
    assert values(read("lapses", "seniority,rate\n0,2.5\n", units={"rates": "percent"}), "rate") == [0.025]
    assert values(read("lapses", "seniority,Taux (%)\n0,2.5\n1,0.5\n"), "rate") == [0.025, 0.005]
    doubtful = "seniority,Taux en %\n0,0.5\n"
    assert '"percent" or "decimal"' in messages(read("lapses", doubtful))
    assert values(read("lapses", doubtful, units={"rate": "decimal"}), "rate") == [0.5]


def test_units_of_amounts():
    assert values(read("balance_sheet", items("1,5", "2 M€", header="Valeur (k€)"))) == [1500, 2e6]
    assert values(read("balance_sheet", "id;item;value\n;-;en k€\n1;bank_debt;1,5\n")) == [1500]
    assert "the title says `en milliers`" in messages(read("balance_sheet", "Bilan en milliers\n" + items("1,5")))
    assert "is a rate" in messages(read("balance_sheet", items("5 %")))
    assert "is an amount" in messages(read("lapses", "seniority;rate\n0;0,1 €\n"))


def test_a_sheet_is_chosen_by_its_header_or_by_the_setting():
    one, two = ([["seniority", "rate"], [0, rate]] for rate in (0.1, 0.2))
    assert values(read("lapses", xlsx({"curve": [["maturity", "rate"], [1, 0.3]], "b": two})), "rate") == [0.2]
    both = xlsx({"2023": one, "2024": [[*row, extra] for row, extra in zip(two, ("partial_rate", 0), strict=True)]})
    assert 'formats.lapses.sheet = "2023"' in messages(read("lapses", both))
    assert values(read("lapses", both, sheet=2024), "rate") == [0.2]
    assert "holds no `2025`" in messages(read("lapses", both, sheet="2025"))


def test_totals_are_dropped_only_if_they_add_up():
    rows = "id;item;value\n1;bank_debt;100,4\n2;bank_debt;2000,4\n"
    for total in ("Total;;2100,8", ";;2101", ";Total général;2 100,80 €", "Sous-total;;2100,8\nTotal;;2100,8"):
        assert values(read("balance_sheet", f"{rows}{total}\n")) == [100.4, 2000.4]
    assert "the rows add up to 2,100.8" in messages(read("balance_sheet", rows + "Total;;2500\n"))
    assert "the cell is empty" in messages(read("balance_sheet", rows + ";;2500\n"))
    assert values(read("balance_sheet", rows + "Total;bank_debt;7\n")) == [100.4, 2000.4, 7]


def test_a_whole_row_that_is_named_a_total_and_is_one_is_not_counted_twice():
    reading = read("balance_sheet", "id;item;value\n1;bank_debt;1\n2;bank_debt;2\nTotal;bank_debt;3\n")
    assert not reading.is_valid and reading.problems[0].row == 4


def test_joined_files_notes_and_wrapped_cells_keep_their_row_numbers():
    content = 'sep=;\nseniority;"Taux de\nrachat"\n0;0,1\nseniority;Taux de rachat\n1;0,2\n\nSource : inventaire 2024\n'
    reading = read("lapses", content)
    assert reading.valid()["rate"].to_dict() == {4: 0.1, 6: 0.2}
    assert [(problem.row, problem.severity) for problem in reading.problems] == [(8, "warning")]


def test_a_file_in_two_encodings_spells_a_name_one_way():
    content = "id,item,value,issuer\n1,repo,1,Société\n".encode() + "2,repo,1,Société\n".encode("cp1252")
    assert values(read("balance_sheet", content), "issuer") == ["Société"] * 2


def test_two_headers_for_one_column_are_settled_by_the_setting():
    content = "id;item;Valeur;Montant\n1;bank_debt;1;2\n"
    assert 'columns.balance_sheet.value = "Valeur"' in messages(read("balance_sheet", content))
    reading = read("balance_sheet", content, {"value": "MONTANT"}, ignore="valeur")
    assert values(reading) == [2] and reading.problems == ()
    assert "no header `Solde`" in messages(read("balance_sheet", content, {"value": "Solde"}))


def test_the_settings_map_headers_and_codes_and_fill_columns(tmp_path):
    changes = {
        "columns": {"market_value": "Cours", "Revient": "book_value", "assets": {"class": "Nature"}},
        "formats.assets": {"values": {"class": {"LIQ": "cash"}}, "fill": {"portfolio": "general"}},
    }
    Company([{"euro_reserve": 5}], [holding("cash", 5)], changes).write(tmp_path)
    (tmp_path / "assets.csv").write_text("ISIN;Nature;Cours;Revient\nX1;LIQ;6;5\n")
    table = read_input("assets", Folder.open(tmp_path).sources["assets"]).valid()
    assert table.loc[2, ["id", "portfolio", "class", "market_value", "book_value"]].tolist() == [
        "X1",
        "general",
        "cash",
        6,
        5,
    ]
    for wrong in ({"columns.mraket": "x"}, {"formats.asets.decimal": ","}, {"formats.assets.encoding": "zip"}):
        assert not Folder.open(tmp_path, wrong).settings.is_valid


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_settings_survive_notepad(encoding):
    lines = {
        "a = “Société”": "Société",
        'b\u00a0= "C:\\Users\\données\\new.csv"': "C:/Users/données/new.csv",
        r'c = "tables\tgh05.xls"': "tables/tgh05.xls",
        r'e = "\\serveur\inventaire\tpt.zip"': "//serveur/inventaire/tpt.zip",
        r'f = "D:\fonds\tpt"': "D:/fonds/tpt",
        r'd = "x\\y \"«z»\" \u00e9"': 'x\\y "«z»" é',
    }
    document = parse_toml(Source("closing.toml", "\r\n".join(lines).encode(encoding)))
    assert list(document.values()) == list(lines.values())


def test_zips_from_powershell_and_tar():
    members = Source(
        "a.zip", zipped({"./": "", "./a.csv": "1", "ESG\\": "", "ESG\\b.csv": "2", "ESG\\~$b.csv": ""})
    ).members()
    assert {name: member.content for name, member in members.items()} == {"a.csv": b"1", "ESG/b.csv": b"2"}


def test_a_file_that_excel_has_locked(tmp_path, monkeypatch):
    def locked(path):
        raise PermissionError(13, "Permission denied")

    (tmp_path / "a.csv").touch()
    monkeypatch.setattr(type(tmp_path), "read_bytes", locked)
    assert "Close it if it is open in Excel" in messages(read_input("lapses", Source.read(tmp_path / "a.csv")))


def test_a_column_with_no_header_is_not_dropped_in_silence():
    assert "row 1: the column that starts with `0.03` has no header" in messages(
        read("lapses", "age,,4,8\n20,0.03,0.04,0\n")
    )
    assert read("lapses", ",seniority,rate,\n1,0,0.03,\n").problems == ()


def test_a_name_is_the_same_in_every_format_whatever_was_pasted_with_it():
    header, rows = ["seniority", "rate", "product"], [[0, 0.1, "Épargne 1"], [1, 0.1, "E\u0301pargne\u00a01\u200b"]]
    table = pd.DataFrame(rows, columns=header)
    for content in (table.to_csv(index=False), table.to_parquet(), xlsx({"a": [header, *rows]})):
        assert values(read("lapses", content), "product") == ["Épargne 1"] * 2


def test_a_product_spelt_in_two_ways_is_pointed_out():
    reading = read("lapses", "product,seniority,rate\nÉpargne,0,0.1\nA+,0,0.1\nA-,0,0.1\nEPARGNE,8,0.2\n")
    assert [(problem.row, problem.message) for problem in reading.problems] == [
        (5, "`EPARGNE` is taken as another product than `Épargne`")
    ]


def test_a_market_data_file_that_went_through_a_spreadsheet():
    quotes = read("swaptions", '10/02/2025;"SWAPTION/RATE_NVOL/EUR/6M/5Y/ATM";0,0068;\r\n;;;\r\n').valid()
    assert (quotes.expiry.tolist(), quotes.tenor.tolist(), quotes.volatility.tolist()) == ([0.5], [5], [0.0068])


def test_remarks_beside_a_matrix_of_volatilities():
    text = "expiry,1Y,Source\n1Y,0.007,broker\n"
    assert "formats.swaptions.ignore" in messages(read("swaptions", text))
    assert read("swaptions", text, ignore=["source"]).valid().volatility.tolist() == [0.007]


def test_notepads_extension_is_pointed_out(tmp_path):
    (tmp_path / "closing.toml.txt").touch()
    with pytest.raises(InputError, match="Notepad"):
        Folder.open(tmp_path)


@pytest.mark.parametrize("kind", ["model_points", "mortality", "curve", "swaptions", "look_through"])
@pytest.mark.parametrize(
    ("content", "named"),
    [
        (b"", "the file is empty"),
        (xlsx({"a": []}), "the file is empty"),
        (zipped({}), "archive or folder is empty"),
        (zipped({"a": "x"})[:40], "truncated"),
        (b"%PDF-1.7 and so on", "a PDF file"),
        (b"<!DOCTYPE html><p>Not found", "a web page"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "an Office document"),
        (b"name,price\napple,3\n", "this is not a"),
    ],
    ids=range(8),
)
def test_a_wrong_file_is_named(kind, content, named):
    assert named in messages(read(kind, content))


def test_a_text_file_cut_short_is_named():
    assert "looks truncated" in messages(read("assets", BOND + "1;g;cash;1;1;;;\n2;g;ca"))


def test_each_limit_is_refused_by_name(monkeypatch, tmp_path):
    table = "seniority,rate\n0,0.1\n1,0.1\n2,0.1\n"
    (tmp_path / "a.csv").write_text(table)
    (tmp_path / "campaign.toml").write_text("[axes]\n" + "".join(f"key{n} = {list(range(10))}\n" for n in range(12)))
    with pytest.raises(InputError, match="1,000,000,000,000 cases, above the limit"):
        read_campaign(tmp_path / "campaign.toml")
    far = xlsx({"a": [["seniority", "rate"], *[[]] * (limits.SHEET_CELLS // 16_384), {"XFD": 1}]})
    assert f"a sheet is above the limit of {limits.SHEET_CELLS:,} cells" in messages(read("lapses", far))
    assert read("lapses", zipped({"a": table})).is_valid
    monkeypatch.setattr(limits, "ROWS", 2)
    for content in (table, pd.read_csv(tmp_path / "a.csv").to_parquet()):
        assert "3 rows, above the limit of 2" in messages(read("lapses", content))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 20)
    assert "once unpacked, it is above the limit" in messages(read("lapses", zipped({"a": table})))
    monkeypatch.setattr(limits, "FILE_BYTES", 20)
    assert "above the limit" in messages(read_input("lapses", Source.read(tmp_path / "a.csv")))


@pytest.mark.parametrize(("key", "most"), [("esg.scenarios", limits.SCENARIOS), ("esg.horizon", limits.HORIZON)])
def test_the_settings_hold_to_the_limits(key, most, tmp_path):
    Company([{}]).write(tmp_path)
    assert Folder.open(tmp_path, {key: most}).settings.is_valid
    assert f"at most {most}" in messages(Folder.open(tmp_path, {key: most + 1}).settings)


def test_an_unquoted_key_of_a_campaign_changes_that_key_alone(tmp_path):
    keys = [
        "funds.a.pre",
        "behaviour.groups.a.multi_support",
        "formats.assets.sheet",
        "columns.assets.id",
        "adjust.lapses.rate",
    ]
    (tmp_path / "c.toml").write_text("[[cases]]\nname = 'a'\n" + "".join(f"set.{key} = 1\n" for key in keys))
    assert list(read_campaign(tmp_path / "c.toml").variants[0].settings) == keys
