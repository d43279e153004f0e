"""Figures that GPSS/H, SLX and GPSS World themselves have printed."""

import math

import pytest

from slxpy.layers.gpss.draws.generators import Lehmer, WorldGenerator


def use(facility, time):
    return f"SEIZE {facility} | ADVANCE {time} | RELEASE {facility}"


def printed(*figures):
    return pytest.approx(figures, abs=0.0005)


def test_one_facility_after_a_short_delay(gpss):
    out = gpss(f"GENERATE 18,6 | ADVANCE 0.5 | {use('F', '15,3')} | TERMINATE 1 | START 100", "h")
    assert (round(out.clock, 4), out.totals[0]) == (1780.6667, 101)
    assert out.of("facilities", "F", "utilization mean_time") == printed(0.851, 15.149)


def test_a_facility_that_stalls_its_arrivals(gpss):
    out = gpss(f"GENERATE 3,1 | {use('F', '8.5,1.5')} | TERMINATE 1 | START 75", "h")
    assert (round(out.clock, 4), out.totals[0]) == (648.5725, 76)
    assert out.of("facilities", "F", "utilization mean_time") == printed(0.996, 8.614)


def test_three_facilities_in_turn(gpss):
    line = " | ".join([use("A", "10,3"), use("B", "5,1"), use("C", "9,3")])
    out = gpss(f"GENERATE 6,2 | {line} | TERMINATE 1 | START 200", "h")
    assert (round(out.clock, 4), out.totals[0]) == (2026.0110, 202)
    assert tuple(f["utilization"] for f in out["facilities"].values()) == printed(
        0.997, 0.493, 0.887
    )


def test_a_facility_and_two_storages_with_queues(gpss):
    out = gpss(
        """STORAGE S(TWO),2/S(THREE),3 | GENERATE 4,1
        QUEUE A | SEIZE ONE | DEPART A | ADVANCE 5,3 | RELEASE ONE
        QUEUE B | ENTER TWO | DEPART B | ADVANCE 5,1 | LEAVE TWO
        QUEUE C | ENTER THREE | DEPART C | ADVANCE 10,4 | LEAVE THREE
        TERMINATE 1 | START 50""",
        "h",
    )
    assert (round(out.clock, 4), out.totals[0]) == (279.4492, 69)
    users = [*out["facilities"].values(), *out["storages"].values()]
    assert tuple(each["utilization"] for each in users) == printed(0.987, 0.460, 0.607)
    assert out.of("queues", "A", "maximum mean_content mean_time") == printed(16, 8.137, 32.956)
    assert out["streams"] == {"1": {"start": 100_000, "drawn": 227}}


def test_the_generator_of_h():
    stream = Lehmer(100_000, 0, False)
    stream.fraction()
    assert stream.state == 580455086
    stream = Lehmer(25_000_000, 0, False)
    assert [round(stream.fraction(), 10) for _ in "abc"] == [
        0.4417168118,
        0.6332225355,
        0.5829653668,
    ]


@pytest.mark.parametrize(
    ("call", "value"),
    [("RVUNI(1,15,5)", 14.41716812), ("RVEXPO(1,10)", 5.82888940), ("RVTRI(1,1,2,5)", 2.41168042)],
)
def test_variates_of_h(gpss, call, value):
    assert gpss.value(call, "h", "BRMULT 25000000") == pytest.approx(value, abs=1e-8)


def test_the_generator_of_world():
    stream = WorldGenerator(1, 0, False)
    assert [stream.fraction() for _ in "abcd"] == [0.842366, 0.777717, 0.880991, 0.260493]


def test_variates_of_world_from_those_numbers(gpss):
    assert gpss.value("UNIFORM(1,10,20)") == pytest.approx(18.42366)
    assert gpss.value("EXPONENTIAL(1,2,10)") == pytest.approx(2 - 10 * math.log(0.842366))
    first, second = 2 * 0.842366 - 1, 2 * 0.777717 - 1
    factor = math.sqrt(-2 * math.log(first**2 + second**2) / (first**2 + second**2))
    pair = gpss.value("NORMAL(1,0,1)+100#NORMAL(1,0,1)")
    assert pair == pytest.approx(first * factor + 100 * second * factor)


def test_a_spread_of_zero_draws_only_in_world(gpss):
    text = "GENERATE 5,0 | TERMINATE 1 | START 3"
    assert gpss(text)["streams"]["1"]["drawn"] == 4
    assert gpss(text, "h")["streams"] == {}


def test_only_h_draws_after_the_last_arrival(gpss):
    text = "GENERATE 5,1,,3 | TERMINATE 1 | START 3"
    assert [gpss(text, name)["streams"]["1"]["drawn"] for name in ("world", "h")] == [3, 4]


def test_world_numbers_names_as_it_meets_them(gpss):
    out = gpss("LATE STORAGE 1 | GENERATE 1 | QUEUE B | SEIZE A | TERMINATE 1 | START 1")
    assert [line.split() for line in out.text.split("\n") if "1000" in line] == [
        ["A", "10002.000"],
        ["B", "10001.000"],
        ["LATE", "10000.000"],
    ]
