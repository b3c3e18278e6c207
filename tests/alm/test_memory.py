import weakref
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import psutil
import pytest

from bilan.alm import memory
from bilan.alm.projection import project, value
from schemas.problems import ClosingError
from tests.alm.random_companies import random_company


def opened(seed):
    company = random_company(seed, {"esg.scenarios": 200})
    return company.position(), company.scenarios()


def test_cohorts_that_cannot_fit_are_refused_with_a_remedy(monkeypatch):
    position, scenarios = opened(2)
    cohorts = (position.book.alive(position.book.euro.reserve)[:, 0] > 0).sum()
    three_fields_of_64_lanes = cohorts * 3 * 64 * 8
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(total=three_fields_of_64_lanes))
    value(position, scenarios, threads=1)
    for too_much in (lambda: value(position, scenarios, threads=2), lambda: project(position, scenarios, threads=1)):
        with pytest.raises(ClosingError, match=f"{cohorts} cohorts need at least .* Lower --threads"):
            too_much()


def test_projections_that_share_their_threads_leave_nothing_to_each_other():
    books = [opened(seed) for seed in (1, "corridor", "multi-support", "every law", 4)]

    def benefits(book):
        return value(*book, threads=2).present_values["euro.benefits"].tobytes()

    alone = [benefits(book) for book in books]
    with ThreadPoolExecutor(len(books)) as pool:
        assert list(pool.map(benefits, books * 2)) == alone * 2


def test_the_states_are_freed_with_the_last_projection():
    first = memory.shared_memory()
    assert memory.shared_memory() is first
    held = weakref.ref(first)
    del first
    assert held() is None
