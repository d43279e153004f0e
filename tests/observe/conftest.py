import os
import shutil

import pytest

from tests.observe.models import SHOP

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


@pytest.fixture
def shop(command):
    return command.write("shop.py", SHOP)


@pytest.fixture(scope="module")
def browser():
    programs = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, programs)), None)
    if path is None:
        excuse = pytest.fail if os.environ.get("SLXPY_NEEDS_BROWSER") else pytest.skip
        excuse("there is no Chromium on PATH: install it, or name it in CHROMIUM")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield chromium
        chromium.close()


class Tab:
    """A page in the browser, with the complaints and the requests that it has made."""

    def __init__(self, browser, url, width):
        self.page = page = browser.new_page(viewport={"width": width, "height": 900})
        self.url, self.complaints, self.requests = url, [], []
        page.on("console", lambda message: self.complaints.append(message.text))
        page.on("pageerror", lambda error: self.complaints.append(error.stack))
        page.on("request", lambda request: self.requests.append(request.url))
        page.set_default_timeout(30_000)
        page.goto(url)

    @property
    def time(self):
        return float(self.page.get_attribute("#animation", "data-time"))

    def seek(self, time):
        self.page.fill("#clock", repr(time))
        self.page.keyboard.press("Enter")

    def until(self, condition):
        """Wait for a JavaScript condition, in which `time` is the time shown."""
        test = (
            f'() => {{ const time = Number(byId("animation").dataset.time); return {condition}; }}'
        )
        for _ in range(1500):
            if self.page.evaluate(test):
                return
            self.page.wait_for_timeout(20)
        raise AssertionError(f"it never held that {condition}")

    def read(self, selector, function):
        return self.page.eval_on_selector_all(selector, f"all => all.map({function})")

    def stations(self):
        """Each entity's content and waiting count, as a reader sees them."""
        cards = self.read(
            ".station",
            "card => ['.name', '.count', '.status'].map(s => card.querySelector(s).textContent)",
        )
        return {
            name: (
                float(count.split(" / ")[0] or 0),
                int(status.split(" waiting")[0].split()[-1]) if " waiting" in status else 0,
            )
            for name, count, status in cards
        }

    def blocks(self):
        """Each block's total and current count."""
        rows = self.read(
            ".block[data-block]",
            "row => ['.total', '.current'].map(s => Number(row.querySelector(s).textContent))",
        )
        return [tuple(row) for row in rows]


@pytest.fixture
def open_tab(browser):
    """Every tab must end with no console message, and no request but to where it came from."""
    tabs = []

    def open_tab(where, width=1280):
        tabs.append(Tab(browser, where if isinstance(where, str) else where.as_uri(), width))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.page.close()
        assert tab.complaints == []
        assert [url for url in tab.requests if not url.startswith(tab.url)] == []
