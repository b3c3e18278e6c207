"""A scenario file that went through a spreadsheet, or was zipped on Windows, gives the same trials."""

import numpy as np
import pytest

from tests.inputs.dialects import messages, read
from tests.inputs.workbooks import zipped

PRICE = "ESG.Economies.EUR.NominalYieldCurve.ZCBP(Govt, 1, 3)"
VARIABLES = {
    "ESG.Economies.EUR.Deflator": "1;0,98",
    PRICE: "0,98;0,97",
    "ESG.Assets.EquityAssets.E_EUR.TotalReturnIndex": "1000;1250,5",
    "ESG.Assets.EquityAssets.P_EUR.TotalReturn": "0;-0,25",
}
TEXT = "-;-\nTrial;Parameter;0;1\n" + "".join(
    f"{n};{name};{row}\n" for n in range(1, 17) for name, row in VARIABLES.items()
)


@pytest.mark.parametrize(
    ("written", "saved"),
    [
        ("\n", "\r"),
        (";", "; "),
        ("\n2;", "\n  \n2;"),
        ("1250,5", "1\u202f250,5"),
        ("-0,25", "−25 %"),
        ("-0,25", "(0,25)"),
    ],
)
def test_forms_of_a_barrie_hibbert_file(written, saved):
    trials = read("scenarios", TEXT.replace(written, saved)).valid()
    found = [trials.deflator[1], trials.zero_coupon[1, 0], trials.indices["E_EUR"][1], trials.indices["P_EUR"][1]]
    np.testing.assert_allclose(found, np.repeat([[0.98], [0.97], [1250.5], [0.75]], 16, axis=1))


def test_headers_that_only_resemble_barrie_hibberts():
    assert "Trial and Parameter are missing" in messages(read("scenarios", TEXT.replace("Parameter", "Parameter name")))


def test_simbels_list_names_its_files_in_any_case():
    paths = "0;1\n" + "1;0,98\n" * 16
    files = {f"ESG\\{name}.csv": paths for name in ("Deflateur", "Actions", "Immo")}
    files["ESG\\Taux_0_an.csv"] = "1;2\n" + "0,25;0,25\n" * 16
    files["ESG\\noms_liens.csv"] = (
        "Type;Nom\ndeflateur;deflateur.CSV\nAction;Actions.csv\nImmo;Immo.csv\nyield_curve;taux_0_an.csv\n"
    )
    trials = read("scenarios", zipped(files)).valid()
    assert trials.deflator[1, 0] == 0.98 and trials.zero_coupon[0, :, 0] == pytest.approx([0.8, 0.64])
