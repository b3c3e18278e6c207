"""Leaves a report in the home after each flow. Its results are already stored, and never depend on it."""

import logging
from collections.abc import Callable

from bilan.report.board.campaign import campaign_report
from bilan.report.board.closing import closing_report
from bilan.report.board.document import Document
from bilan.report.board.files import kept_report, write
from bilan.report.board.words import Language
from bilan.store.home import Home
from bilan.store.runs import Run
from bilan.store.studies import Study


def report_closing(home: Home, run: Run, language: Language) -> None:
    _attempt(home, run.run_id, lambda: closing_report(home, run), language)


def report_campaign(home: Home, campaign_id: str, language: Language) -> None:
    _attempt(home, campaign_id, lambda: campaign_report(home, campaign_id), language)


def report_study(home: Home, study: Study, language: Language) -> None:
    from bilan.report.studies import study_report

    _attempt(home, study.study_id, lambda: study_report(home, study), language)


def _attempt(home: Home, identifier: str, describe: Callable[[], Document], language: Language) -> None:
    try:
        write(describe(), kept_report(home, identifier), language)
    except Exception as error:
        logging.getLogger(__name__).warning("The report of %s could not be written: %r", identifier, error)
