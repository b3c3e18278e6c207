"""The options that `bilan serve` and `bilan deploy` share. It imports nothing heavy, since `bilan --help` reads it."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from cyclopts import Parameter, validators

from schemas.problems import InputError, Problem

_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86400}


@Parameter(name="*")
@dataclass(frozen=True)
class Plan:
    """When and how the inbox is closed.

    Parameters
    ----------
    inbox
        The folder that has a closing folder per date, named like 2025-12-31. Default: inbox, in the home.
    period
        Inputs are awaited for the end of each such period.
    schedule
        When to look at the inbox: an interval like 30m, 1h or 1d, or a cron line in UTC.
    settle
        Seconds for which new files must stay unchanged before they are closed.
    ratio_limit
        A solvency ratio under this raises an event. 1.3 is 130%.
    language
        The language of the HTML reports.
    """

    inbox: Path | None = None
    period: Literal["month", "quarter"] = "quarter"
    schedule: str = "1h"
    settle: Annotated[float, Parameter(validator=validators.Number(gte=0, lte=3600))] = 30
    ratio_limit: Annotated[float, Parameter(validator=validators.Number(gte=0, lte=10))] = 1.0
    language: Annotated[Literal["en", "fr"], Parameter(name="--lang")] = "en"

    def timing(self) -> dict[str, Any]:
        """The schedule, as Prefect takes it."""
        if found := re.fullmatch(r"([1-9]\d{0,5})([smhd])", self.schedule):
            return {"interval": int(found[1]) * _SECONDS[found[2]]}
        from prefect.client.schemas.schedules import CronSchedule

        try:
            CronSchedule(cron=self.schedule)
        except ValueError:
            message = f"`{self.schedule}` is neither an interval nor a cron line"
            raise InputError([Problem("--schedule", message, 'Write it like 30m, or "0 6 * * 1-5"')]) from None
        return {"cron": self.schedule}
