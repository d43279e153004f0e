"""Each example agrees with theory, or with a count by hand."""

import math
from pathlib import Path

import pytest
from pytest import approx  # noqa: PT013

from slxpy import run

from .conftest import Outcome

EXAMPLES = Path(__file__).parents[2] / "examples" / "gpss"
ERLANG_B = 3**4 / 24 / sum(3**n / math.factorial(n) for n in range(5))
# Shortest first: the mean residual work over the shares left by shorter jobs (Cobham's formula).
RESIDUAL = (0.5 * 4 + 0.3 * 25 + 0.2 * 225) / (2 * 10)
COBHAM = RESIDUAL * (0.5 / 0.9 + 0.3 / (0.9 * 0.75) + 0.2 / (0.75 * 0.45))

CHECKS = {
    "shop1": lambda out: (
        (out["dialect"], out.totals[4], out.clock)
        == ("v", approx(100, abs=25), approx(5004, abs=3))
    ),
    "shop2": lambda out: out["facilities"]["INSP"]["utilization"] == approx(4 / 5, abs=0.03),
    "shop3": lambda out: out["storages"]["CREW"]["mean_content"] == approx(12 / 5, abs=0.1),
    "queues": lambda out: out["tables"]["STAYS"]["mean"] == approx(1 / (1 / 5 - 1 / 10), rel=0.1),
    "storages": lambda out: out.totals[7] / out.totals[2] == approx(ERLANG_B, abs=0.03),
    "preemption": lambda out: out.x == {"FINISHED": (5000 - 50 * 15 - 10 * 24) // 20},
    "assemblies": lambda out: (out.x, out.clock) == ({"TOOK": 16}, 316),
    "chains": lambda out: out["queues"]["LINE"]["mean_time"] == approx(COBHAM, rel=0.15),
    "groups": lambda out: (
        out.x["SOLD"] + out.x["STALE"] + out["groups"]["SHELF"]["transactions"] == 20 * 30
    ),
    "data": lambda out: (
        sum(row[1] for row in out["matrices"]["SERVED"]["cells"])
        == out.x["WORK"]
        == approx(5000, rel=0.05)
    ),
    "streams": lambda out: (out.x, out.clock) == ({"LATEST": "afternoon"}, 12.75),
    "tank": lambda out: out.clock == approx(3 * 10 * math.log(2)),
    # Of each five gaps, 20, 80, 70, 30 and 100, two are under 40. The last comes at 6000.
    "spacing": lambda out: (out["dialect"], out.x["HELD"], out.clock) == ("gpds", 40, 6095),
    # It is found a few steps late, since the queue must grow and then stay for three seconds.
    "capacity": lambda out: out["steady"] and 1e6 / 4000 - 5 <= out.x["RATE"] <= 1e6 / 4000 + 15,
    "replications": lambda out: out["ampervariables"]["BUSY"] == approx(12 / 20, abs=0.08),
}


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.gps")), ids=lambda path: path.stem)
def test_example(path):
    out = Outcome(run(path))
    assert CHECKS[path.stem](out), out.text
