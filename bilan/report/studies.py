"""The report of each kind of study."""

from bilan.report.board.document import Document
from bilan.report.forecast.report import forecast_report
from bilan.report.outlook.report import outlook_report
from bilan.store.home import Home
from bilan.store.studies import Study

_REPORTS = {"forecast": forecast_report, "outlook": outlook_report}


def study_report(home: Home, study: Study) -> Document:
    return _REPORTS[study.kind](home, study)
