import http.client
import json
import subprocess
import threading
from contextlib import closing, contextmanager
from urllib.parse import urlsplit

import pytest

from slxpy import run
from slxpy.observe import Live, Trace
from slxpy.observe.page import film
from tests.observe.models import random_shop
from tests.observe.replaying import stations_at

pytestmark = pytest.mark.either_speed


def ask(url, method, path, body=None, **headers):
    with closing(http.client.HTTPConnection(urlsplit(url).netloc, timeout=30)) as connection:
        connection.request(method, path, body, headers)
        answer = connection.getresponse()
        return answer.status, answer.read()


@contextmanager
def running(speed, **settings):
    """The live view of a run on another thread, its trace so far, and its result in the end."""
    records, results, has_begun = [], [], threading.Event()
    with Live(speed) as live:
        observers = [live, Trace(records), Trace(lambda record: has_begun.set())]
        thread = threading.Thread(
            target=lambda: results.append(run(random_shop, observers=observers, **settings)),
            daemon=True,
        )
        thread.start()
        assert has_begun.wait(30)
        try:
            yield live, records, results
        finally:
            ask(live.url, "POST", "/pace", '{"speed": "full", "held": false}')
            thread.join()


def test_the_page_follows_and_steers_the_model(open_tab, monkeypatch):
    monkeypatch.setattr(film, "REEL_BYTES", 20_000)  # so that reels give way to new ones
    settings = {"params": {"closing": 2000, "names": ("</script><b>", "chairs", "till")}}
    with running(20, **settings) as (live, records, results):
        tab = open_tab(live.url)
        page = tab.page
        tab.until("time > 25")
        page.click("#play")
        while not json.loads(ask(live.url, "GET", "/news")[1])["live"]["held"]:
            page.wait_for_timeout(20)
        held_at, count = json.loads(ask(live.url, "GET", "/news")[1])["end"], len(records)
        tab.until(f"time === {held_at!r}")
        page.wait_for_timeout(200)
        assert (tab.time, len(records), results) == (held_at, count, [])
        assert tab.stations() == stations_at(records, held_at)
        assert "Busiest resource" in page.inner_text("#summary")
        assert "</script><b>" in tab.read("tbody th", "cell => cell.textContent")

        tab.seek(20.5)
        assert tab.time <= 20.5
        assert tab.stations() == stations_at(records, tab.time)
        page.click("#follow")
        assert tab.time == held_at

        page.select_option("#speed", "2000")
        page.click("#play")
        tab.until('byId("animation").dataset.ended')
        assert (tab.time, tab.stations()) == (2000, stations_at(records, 2000))
    assert results[0].to_dict() == run(random_shop, **settings).to_dict()
    page.click("#back")  # with the server gone
    assert tab.time < 2000
    assert tab.stations() == stations_at(records, tab.time)


def test_it_listens_on_loopback_and_answers_only_its_own_page():
    with running(1) as (live, _, _):
        url = live.url
        assert live._server.socket.getsockname()[0] == "127.0.0.1"
        assert ask(url, "GET", "/")[0] == 200
        assert ask(url, "GET", "/news", Host="elsewhere.invalid")[0] == 403
        assert ask(url, "POST", "/pace", "{}", Origin="http://elsewhere.invalid")[0] == 403
        assert ask(url, "GET", "/pyproject.toml")[0] == 404
        assert ask(url, "GET", "/news?cursor=x")[0] == 400
        for order in ("", "[]", "{", '{"speed": 0}', '{"speed": "x"}', '{"held": 3}'):
            assert ask(url, "POST", "/pace", order)[0] == 400
        with pytest.raises(ValueError, match=r"cannot use port \d+ .*choose another"):
            run(random_shop, observers=[Live(port=urlsplit(url).port)])
    assert live.url is None


def test_the_command_serves_until_the_page_has_seen_the_end(command, shop, open_tab):
    with subprocess.Popen(
        [*command.prefix, "run", "shop.py", "--live", "--pace", "0.1", "--json"],
        cwd=command.folder,
        env=command.environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            tab = open_tab(process.stderr.readline().removeprefix("Live view at ").strip())
            tab.until("time > 0")
            tab.page.select_option("#speed", "10")
            tab.until('byId("animation").dataset.ended')
            assert (tab.time, tab.stations()) == (15, {"barber": (0, 0), "line": (0, 0)})
            assert json.loads(process.communicate(timeout=30)[0])["value"] == 3
        finally:
            process.kill()
