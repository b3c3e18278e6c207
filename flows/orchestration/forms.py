"""Parameters that several flows share, described for the form in Prefect's UI."""

from typing import Annotated

from pydantic import AfterValidator, Field

from bilan.report.board.words import Language

# A path pasted from Windows comes in quotes.
PathText = Annotated[str, Field(min_length=1), AfterValidator(lambda text: text.strip().strip('"'))]
RatioLimit = Annotated[
    float, Field(ge=0, le=10, description="A solvency ratio under this raises the event bilan.ratio.low. 1.3 is 130%.")
]
ReportLanguage = Annotated[Language, Field(description="The language of the HTML report.")]
