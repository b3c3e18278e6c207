"""Opens a report in headless Chromium, with the network cut off."""

import contextlib
import shutil
from dataclasses import dataclass, field
from typing import Any

import pytest

_PATIENCE = 180_000  # milliseconds


@dataclass
class Visit:
    """`page` is playwright's. `errors` holds the console's errors and warnings, and `requests` all but the file itself."""

    page: Any
    errors: list[str] = field(default_factory=list)
    requests: list[str] = field(default_factory=list)

    def marks(self):
        """For each chart, how many of its marks take up room."""
        return self.page.eval_on_selector_all(
            ".chart",
            """charts => charts.map(chart => [...chart.querySelectorAll("svg .role-mark > path")]
                .map(mark => mark.getBBox()).filter(box => box.width > 0 || box.height > 0).length)""",
        )

    def assert_sound(self):
        """Every chart is drawn, with no error and no request."""
        assert self.errors == []
        assert self.requests == []
        assert all(marks := self.marks()), marks


@contextlib.contextmanager
def opened(path, width=1000):
    """Yields a `Visit` once the charts are drawn, or skips the test where there is no browser."""
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("Chromium is not installed (on Debian: apt-get install chromium)")
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    address = path.resolve().as_uri()
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program, timeout=_PATIENCE)
        page = browser.new_context(viewport={"width": width, "height": 1200}, offline=True).new_page()
        page.set_default_timeout(_PATIENCE)
        visit = Visit(page)
        page.on("console", lambda line: line.type in ("error", "warning") and visit.errors.append(line.text))
        page.on("pageerror", lambda error: visit.errors.append(str(error)))
        page.on("request", lambda request: request.url != address and visit.requests.append(request.url))
        page.goto(address)
        page.wait_for_selector("html[data-drawn]", state="attached")
        yield visit
        browser.close()
