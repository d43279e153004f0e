import pytest

from slxpy import Simulation, activate, advance, now, run, wait_until
from slxpy.observe import Pace, pace


class Clock:
    """Stands in for the real one, so that nothing here depends on the machine's speed."""

    def __init__(self):
        self.now = 100.0

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += max(seconds, 1e-9)


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(pace, "time", Clock())
    return pace.time


def test_each_event_is_timed_from_the_start(clock):
    seen = []

    def main():
        for _ in range(3):
            advance(4)
            seen.append(clock.now)
            clock.now += 0.5  # the model's own work
        wait_until(lambda: now() >= 16)
        seen.append(clock.now)

    run(main, until=30, observers=[Pace(2)])
    assert seen == pytest.approx([102, 104, 106, 108])
    assert clock.now == pytest.approx(115)


def test_a_slow_model_catches_up_and_is_warned_of(clock):
    def main():
        clock.now += 5
        advance(1)
        advance(9)

    pacer = Pace(1, tolerance=2)
    with pytest.warns(RuntimeWarning, match="more than 2 s behind real time"):
        result = run(main, observers=[pacer])
    assert (pacer.lag, clock.now) == pytest.approx((4, 110))
    assert len(result.warnings) == 1


def test_the_time_between_two_runs_does_not_count(clock):
    with Simulation(observers=[Pace(1)]) as simulation:
        simulation.run(until=2)
        clock.now += 50
        simulation.run(until=5)
    assert clock.now == pytest.approx(155)


def test_an_interrupt_while_it_waits_loses_no_puck(clock, monkeypatch, log):
    def interrupt(seconds):
        monkeypatch.delattr(clock, "sleep")
        raise KeyboardInterrupt

    with Simulation(observers=[Pace(1)]) as simulation:
        activate(log, "moved", delay=3)
        monkeypatch.setattr(clock, "sleep", interrupt)
        with pytest.raises(KeyboardInterrupt):
            simulation.run()
        assert simulation.now == 0
        simulation.run()
    assert log == [(3, "moved")]


@pytest.mark.parametrize("speed", [0, -1, float("nan")])
def test_a_speed_is_above_zero(speed):
    with pytest.raises(ValueError, match="speed"):
        Pace(speed)
