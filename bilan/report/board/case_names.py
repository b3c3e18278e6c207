"""Short names for a campaign's settings and cases, so that they fit beside a bar or in a legend."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from bilan.campaigns.cases import CaseResult

_IMPLIED = re.compile(r"^(adjust\.model_points|adjust|behaviour|shock|(funds|eurocroissance)\.[^.]+)\.|\.enabled$")


def short_keys(keys: Iterable[str]) -> dict[str, str]:
    return _unless_alike({key: _IMPLIED.sub("", key) for key in keys})


def short_names(cases: Sequence[CaseResult]) -> dict[str, str]:
    """Only a name made of its case's settings is changed, as those of `[axes]` are."""
    keys = short_keys(key for case in cases for key in case.settings)

    def shortened(case: CaseResult) -> str:
        parts = [part.partition("=") for part in case.name.split(", ")]
        return ", ".join(
            (keys[key] if sign and key in case.settings else key) + sign + rest for key, sign, rest in parts
        )

    return _unless_alike({case.name: shortened(case) for case in cases})


def _unless_alike(short: dict[str, str]) -> dict[str, str]:
    counts = Counter(short.values())
    return {name: each if counts[each] == 1 else name for name, each in short.items()}
