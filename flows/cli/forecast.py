"""The command that forecasts net inflows."""

from pathlib import Path

from flows.cli.options import HomeOption, JsonOption, SetOption, ThreadsOption, check_destination, parse_changes
from flows.cli.report import LanguageOption
from flows.cli.studies import OutOption, publish


def forecast(
    file: Path,
    /,
    *,
    out: OutOption = None,
    lang: LanguageOption = "en",
    set_: SetOption = None,
    home: HomeOption = None,
    threads: ThreadsOption = None,
    json: JsonOption = False,
) -> None:
    """Forecast net inflows from monthly or quarterly series, and backtest the model against naive forecasts.

    Parameters
    ----------
    file
        A forecast file, or a folder with a `forecast.toml`. `bilan init DIR --example forecast` writes one.
    """
    from flows.cli.session import flow_session
    from flows.site import SITE, Site

    def check() -> None:
        from bilan.readers.forecast import ForecastFile

        if out:
            check_destination(out, ".html", ".xlsx")
        ForecastFile.open(file, parse_changes(set_))

    SITE.set(site := Site.locate(home, threads))
    with flow_session(site.home, check):
        from bilan.report.forecast import terminal
        from flows.orchestration import forecast as module

        study = module.forecast(str(file.absolute()), set_ or [], lang)
    publish(site.home, study, terminal.summary(study), out, lang, json)
