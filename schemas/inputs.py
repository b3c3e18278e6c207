"""The settings that name the input files, and that say how to read them."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Discriminator, Tag

from schemas.base import FileName, OneOrMore, Section
from schemas.formats import Format, Text
from schemas.problems import suggest
from schemas.tables import TABLES


def _both_sexes(files: Mapping[str, str]) -> Mapping[str, str]:
    if len(files) < 2:
        raise ValueError('a file is missing|Write it like { male = "men.csv", female = "women.csv" }')
    return files


def _one_or_table(one: Any, table: Any) -> Any:
    return Annotated[
        Annotated[one, Tag("<one>")] | Annotated[table, Tag("<table>")],
        Discriminator(lambda value: "<table>" if isinstance(value, dict) else "<one>"),
    ]


MortalityFiles: Any = _one_or_table(
    FileName, Annotated[dict[Literal["male", "female"], FileName], AfterValidator(_both_sexes)]
)
Headers: Any = _one_or_table(Text, dict[str, Text])


class Inputs(Section):
    """Input files, by paths relative to `closing.toml`. A table may be CSV, xlsx, xls or parquet."""

    model_points: FileName = "model_points.csv"
    """The contracts."""
    annuities: str | None = None
    """Annuities in payment."""
    assets: FileName = "assets.csv"
    """The assets of the euro funds and of the shareholder."""
    look_through: Annotated[tuple[FileName, ...], OneOrMore] = ()
    """FinDatEx TPT files, or folders or zips of them, for the assets of class `fund`."""
    lapses: FileName = "lapses.csv"
    """Structural lapse rates by seniority, and perhaps by age and product."""
    mortality: MortalityFiles = "TH-TF-00-02"
    """The built-in table `TH-TF-00-02`, a period or generational table, or `{ male = FILE, female = FILE }`."""
    annuity_mortality: MortalityFiles | None = None
    """The same for annuitants, such as the TGH05 and TGF05 workbook."""
    curve: FileName = "curve.csv"
    """A table of spot rates or swap rates, or EIOPA's workbook or zip."""
    swaptions: str | None = None
    """At-the-money volatilities, expiries down and tenors across."""
    inflation_swaps: str | None = None
    """Zero-coupon inflation swap rates by maturity. They replace `esg.inflation`."""
    inflation_caps: str | None = None
    """Prices of zero-coupon inflation caps and floors, to calibrate `[esg.jarrow_yildirim]` on."""
    equity_volatilities: str | None = None
    """At-the-money implied volatilities by maturity. They replace `esg.equity_volatility`."""
    scenarios: str | None = None
    """Scenarios to use in place of bilan's: a Barrie & Hibbert file, SimBEL's `ESG` folder, or an export of bilan's."""
    balance_sheet: str | None = None
    """Other assets and liabilities, subordinated debt included."""
    index_history: str | None = None
    """Closes of an equity index, to fit the jumps of `[monthly]` on."""
    lapse_history: str | None = None
    """Past lapse rates, to price the treaty on."""


def _by_input(sections: Any) -> Any:
    for kind in sections.keys() - Inputs.model_fields.keys() if isinstance(sections, dict) else ():
        raise ValueError(f"`{kind}` is not an input|{suggest(kind, Inputs.model_fields)}")
    return sections


def _known_columns(columns: dict[str, Any]) -> dict[str, Any]:
    _by_input({kind: headers for kind, headers in columns.items() if isinstance(headers, dict)})
    known = list(dict.fromkeys(column.name for table in TABLES for column in table.columns))
    for name, header in columns.items():
        if isinstance(header, str) and name not in known and header not in known:
            raise ValueError(f"`{name}` is not a column of any table|{suggest(name, known)}")
    return columns


Columns = Annotated[dict[str, Headers], AfterValidator(_known_columns)]
Formats = Annotated[dict[str, Format], BeforeValidator(_by_input)]
