"""`bilan import simbel`, on a small folder whose right answer is known and on the two public books."""

import json
from datetime import date

import pandas as pd
import pytest

from bilan.readers.folder import Folder
from bilan.readers.simbel import import_simbel
from bilan.readers.validation import read_folder
from flows.cli.main import run
from schemas.problems import InputError
from tests.inline import close

FILES = {
    "passif/empl_tables_epeuroind.csv": "nom_table_R;nom_table_csv\neuro;euro.csv",
    "passif/euro.csv": "age;num_tab_mort;pm;nb_contr;anc;terme;chgt_enc;ind_chgt_enc_pos;tmg;terme_tmg;num_rach_tot;"
    "num_rach_part;chgt_rach;mystery\n50;B;600;2;3;20;0,01;F;0,02;20;T;P;0,01;7\n60;A;400;1;0;20;0,01;T;0,03;1;T;P;0;7",
    "passif/empl_tables_reteurorest.csv": "nom_table_R;nom_table_csv\nrente;rente.csv",
    "passif/rente.csv": "age;num_tab_mort;pm;nb_contr;statut_rvs;age_rvs;num_tab_mort_rvs;tx_rvs;freq_rente;rente;echu\n"
    "61;A;300;3;2;60;B;0,6;12;10;TRUE\n90;A;100;1;3;62;B;0,5;1;10;FALSE",
    "passif/taux_pb.csv": "nom_prod;taux_pb\neuro;0,9\nrente;0,5",
    "tables/empl_tables_morta.csv": "nom_table_R;type;nom_table_csv\nA;lx;exp_H.csv\nB;lx;exp_F.csv",
    "tables/exp_H.csv": "gen;age;valeur\n1900;0;100\n1900;1;90",
    "tables/exp_F.csv": "gen;age;valeur\n1900;0;100\n1900;1;95",
    "tables/empl_tables_rachats.csv": "nom_table_R;nom_table_csv\nT;t.csv\nP;p.csv",
    "tables/t.csv": "anc;age;taux_rachat\n0;18;0,03\n8;18;0,06",
    "tables/p.csv": "anc;age;taux_rachat\n0;18;0,01\n0;65;0,02",
    "actif/noms_fichiers.csv": "type;nom\nOblig;o.csv\nAction;a.csv",
    "actif/o.csv": "val_marche;val_nc;presence;nb_unit;nominal;par;tx_coupon;mat_res;type;rating\n"
    "1050;1000;TRUE;10;100;1;0,025;7;corp;3\n5;5;FALSE;1;5;1;0;1;souv;0",
    "actif/a.csv": "val_marche;val_nc;pdd;num_index;div\n400;500;64;2;0,035",
    "ppb/param_ppb.csv": "hist_ppb\n20\n10\n6",
    "alm/param_alm.csv": "alloc_action;alloc_immo;alloc_oblig;alloc_treso;seuil_realisation_PVL\n0,3;0;0,7;0;0,5",
    "other/notes.csv": "a\n1",
}


@pytest.fixture
def inputs(tmp_path):
    for name, content in FILES.items():
        (tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "in" / name).write_text(content)
    return tmp_path / "in"


def test_each_table_is_carried_over(inputs, tmp_path):
    imported = import_simbel(inputs, date(2025, 12, 31))
    imported.write(tmp_path / "out")
    folder = Folder.open(tmp_path / "out")
    tables = {kind: reading.valid() for kind, reading in read_folder(folder).items()}

    def rows(kind, columns):
        return tables[kind][columns.split()].fillna(0).to_numpy().tolist()

    # 2% gross of a 1% loading is 1.02 x 0.99 - 1. The 3% lasts one year, and that contract cannot fall.
    assert rows("model_points", "sex policies euro_reserve guaranteed_rate profit_share term") == [
        ["F", 2, 600, 0.0098, 0.9, 20],
        ["M", 1, 400, 0, 0.9, 20],
    ]
    assert rows("annuities", "sex age annuity reversion spouse_age frequency in_advance") == [
        ["M", 61, 30, 0.6, 60, 12, False],
        ["F", 62, 5, 0, 0, 1, True],
    ]
    assert rows("assets", "class book_value nominal") == [["corporate", 1000, 1000], ["equity_2", 436, 0]]
    assert tables["assets"]["maturity"].iloc[0] == pd.Timestamp("2032-12-31")
    assert rows("lapses", "seniority age rate partial_rate") == [
        [0, 0, 0.03, 0.01],
        [0, 65, 0.03, 0.02],
        [8, 0, 0.06, 0.01],
        [8, 65, 0.06, 0.02],
    ]
    assert tables["mortality"].rates[:, 0].tolist() == pytest.approx([0.1, 0.05])
    fund = folder.settings.valid().funds["general"]
    assert (fund.ppb, fund.target_mix["corporate"], fund.gains_realised) == ((0, 0, 0, 0, 0, 6, 10, 20), 0.7, 0)
    left_out = imported.report().partition("## Assumed")[0]
    assert all(
        word in left_out
        for word in ("`chgt_rach`", "`mystery`", "`seuil_realisation_PVL`", "`terme_tmg`", "other/notes.csv")
    )
    with pytest.raises(InputError, match="not an empty folder"):
        imported.write(tmp_path / "out")


def test_a_surplus_and_unrated_cash_are_told_with_their_effect(inputs, tmp_path, capsys):
    assert not any(word in import_simbel(inputs).report() for word in ("shareholder", "unrated bank"))
    (inputs / "actif/noms_fichiers.csv").write_text(FILES["actif/noms_fichiers.csv"] + "\nTreso;cash.csv")
    (inputs / "actif/cash.csv").write_text("val_marche;val_nc\n9000;9000")
    assert run(["import", "simbel", str(inputs), "--out", str(tmp_path / "out")]) == 0
    notes, advice = (tmp_path / "out/IMPORT.md").read_text(), capsys.readouterr().out.partition("does not balance")[2]
    assert "liabilities of 1,436 by 9,000" in notes and "unrated bank" in notes
    assert all(words in text for words in ("portfolio `shareholder`", "best estimate") for text in (notes, advice))


@pytest.mark.parametrize(
    ("file", "old", "new", "named"),
    [
        ("passif/euro.csv", "600", "six", "euro.csv, row 2, column pm"),
        ("passif/taux_pb.csv", "rente", "autre", "no row for the product `rente`"),
        ("actif/noms_fichiers.csv", "o.csv", "../../o.csv", "is not in the folder"),
        ("tables/empl_tables_morta.csv", "B;", "C;", "the table `B`"),
    ],
)
def test_a_faulty_folder_is_refused_and_nothing_written(inputs, tmp_path, capsys, file, old, new, named):
    (inputs / file).write_text(FILES[file].replace(old, new))
    assert run(["import", "simbel", str(inputs), "--out", str(tmp_path / "out")]) == 2
    assert named in capsys.readouterr().err and not (tmp_path / "out").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("book", "assets", "reserves"), [("simbel", 19_149_060.37, 169_168.72), ("model_alm", None, 14_199_883)]
)
def test_the_public_books_reach_a_ratio_once_their_gap_is_accepted(
    public_data, tmp_path, capsys, book, assets, reserves
):
    inputs, out = public_data / "books" / book, tmp_path / "out"
    assert run(["import", "simbel", str(inputs), "--out", str(out), "--json"]) == 0
    (error,) = json.loads(capsys.readouterr().out)["errors"]
    assert "differ by" in error and "accept_imbalance = true" in error
    with pytest.raises(InputError, match="accept_imbalance"):
        close(out, tmp_path / "home")
    metrics = close(out, tmp_path / "home", {"funds.general.accept_imbalance": True, "esg.scenarios": 128}).metrics
    assets = assets or sum(pd.read_csv(file)["val_marche"].sum() for file in inputs.glob("ptf_*"))
    assert metrics["assets"] == pytest.approx(assets) and metrics["solvency_ratio"] > 1
    assert metrics["be"] > 0.9 * reserves
    assert (metrics["scr.life.longevity.gross"] > 0) or book == "model_alm"
