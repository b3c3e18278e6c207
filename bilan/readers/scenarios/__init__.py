"""Scenario files made elsewhere, each layout told by its content."""

from dataclasses import replace

import numpy as np

from bilan.esg.trials import FEWEST_TRIALS, Trials
from bilan.readers.scenarios import barrie_hibbert, exported, simbel
from bilan.readers.scenarios.grid import text_of
from bilan.readers.source import Reading, Source
from schemas import limits
from schemas.problems import Problem


def read_scenarios(source: Source) -> Reading[Trials]:
    reading = _by_layout(source)
    if reading.content is None:
        return reading
    return replace(reading, problems=(*reading.problems, *_problems(reading.content)))


def _by_layout(source: Source) -> Reading[Trials]:
    if source.is_archive:
        members = list(source.members().values())
        return _by_layout(members[0]) if len(members) == 1 else simbel.read(source)
    if source.is_parquet:
        return exported.read_parquet(source)
    text = text_of(source)
    for layout in (barrie_hibbert, exported):
        if header := layout.HEADER.search(text, 0, 1_000_000):
            return layout.read(source, text, text.count("\n", 0, header.start()))
    raise source.refuse(
        "this is not a scenario file that bilan knows" if text.strip() else "the file is empty",
        "Name a Barrie & Hibbert file (columns Trial, Parameter, 0, 1...), SimBEL's `ESG` folder, or a file laid "
        "out as `bilan scenarios` writes it",
    )


def _problems(trials: Trials) -> list[Problem]:
    found = []
    if trials.count < FEWEST_TRIALS:
        message = f"{trials.count} complete trials are too few for a standard error or a martingale test"
        found.append((message, f"Give at least {FEWEST_TRIALS}, and a thousand or more for a filing"))
    if trials.count > limits.SCENARIOS:
        found.append((f"{trials.count:,} trials are above the limit of {limits.SCENARIOS:,}", "Keep the first ones"))
    if trials.count and not np.allclose(trials.zero_coupon[0], trials.zero_coupon[0, :, :1], rtol=1e-6):
        found.append(("the trials do not all start from one curve", "Give a single run, from its time step 0"))
    return [Problem(trials.file, message, remedy) for message, remedy in found]
