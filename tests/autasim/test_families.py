"""Each verb of the library, on a case that can be worked by hand."""

from typing import Annotated

import pytest

from slxpy import Tally, advance
from slxpy.extension import BadType
from slxpy.layers.autasim import Datum, Distribution, node_state, verb
from slxpy.layers.autasim.supply import Stock


def shared(**values):
    return "[shared]\n" + "\n".join(f"{name} = {value!r}" for name, value in values.items())


def stock_figures(result, *names):
    return [result.metrics[f"stocks.A.{name}"] for name in names]


def test_backorders_are_filled_in_order_and_in_part(bench):
    # 3 units are asked for at 1, 2 and 3, of a stock of 4. Each is replaced 10 later.
    data = shared(gap=1, count=3, quantity=3, stock=4, lead=10)
    result = bench("A. DEMAND, SPARES (1 = DELAY (P = lead)), NOTE", data, until=20)
    assert bench.times == [1, 11, 12]
    assert stock_figures(result, "content", "fill_rate", "orders", "mean_wait") == [4, 1 / 3, 3, 6]
    on_hand, owed = 4 + 1 + 1 + 4 * 7, 2 + 5 * 8 + 2
    areas = stock_figures(result, "mean_content", "mean_backorders", "mean_on_order")
    assert areas == pytest.approx([on_hand / 20, owed / 20, 90 / 20])


@pytest.mark.parametrize(
    ("policy", "data", "orders"),
    [
        ("MINMAX", {"reorder_point": 4, "level": 11}, [(2, 7), (5, 9), (8, 9)]),
        ("FIXEDLOT", {"reorder_point": 4, "lot": 2}, [(2, 2), (3, 2), (4, 4), (5, 2), (6, 4)]),
        ("BASESTOCK", {"level": 5}, [(2, 1), (3, 3), (4, 3)]),
    ],
)
def test_reorder_policies(bench, policy, data, orders):
    placed = []

    @verb
    def placing(visit):
        placed.append((visit.item.born, visit.item.quantity))

    text = f"A. DEMAND, ISSUE (1 = ORDER (1 = {policy} $ 2 = PLACING))"
    bench(text, shared(gap=1, quantity=3, stock=10, **data), until=orders[-1][0], library=[placing])
    assert placed == orders


def test_a_periodic_review_and_lost_sales(bench):
    text = "A. DEMAND, EVERY (1 = ORDER (1 = BASESTOCK)), ISSUE (2 = END), NOTE"
    result = bench(text, shared(gap=1, stock=2, period=4.5), until=8)
    assert bench.times == [1, 2, 5, 6]
    assert stock_figures(result, "turned_away", "backorders", "orders") == [4, 0, 1]


def test_an_order_goes_to_its_supplier_and_back_to_its_own_node(bench):
    text = "A. START, SPARES (1 = *B $ 2 = DELAY (P = t), NOTE), NOTE (P = got) $ B. DELAY (P = t)"
    bench(text, "[nodes.A]\nstock = 0\nt = 2\n[nodes.B]\nt = 30")
    assert bench.notes == [(32, "A"), (32, "GOT")]


def test_a_return_fills_a_backorder(bench):
    bench("A. START, SPLIT (1 = DELAY (P = t), RECEIVE), ISSUE, NOTE", shared(stock=0, t=7))
    assert bench.times == [7]


def test_each_kind_has_its_own_stock_and_data_and_shares_the_crews(bench):
    text = "A. START (P = X), START (P = Y), START (P = Z), ISSUE, REPAIR, NOTE"
    data = shared(stock=1, crews=1, repair_time=1) + "\nZ.stock = 4\n[nodes.A.Y]\nrepair_time = 10"
    result = bench(text, data)
    assert bench.times == [1, 11, 12]
    assert stock_figures(result, "X.content", "Y.content", "Z.content") == [0, 0, 3]


def test_a_kind_needs_no_data_where_it_cannot_go(bench):
    text = "A. START (P = X), START (P = Y), IFKIND (P = X $ 1 = *B), DELAY (P = t), NOTE $ B. NOTE"
    bench(text, "nodes.A.Y.t = 3")
    assert bench.notes == [(0, "B"), (3, "A")]


def test_a_crew_waits_for_parts_and_a_unit_for_its_repair(bench):
    text = "A. FLEET, REPAIR (1 = FETCH (P = PART $ 1 = *B)), NOTE $ B. DELAY (P = t)"
    result = bench(text, shared(units=2, life=10, crews=1, repair_time=3, t=1), until=20)
    assert bench.times == [14, 18]
    assert result.metrics["fleets.A.availability"] == pytest.approx(1 - (4 + 8) / 40)


def test_priority_goes_first(bench):
    text = """A. START (P = X), START (P = Y), START (P = Z),
              IFKIND (P = Z $ 1 = PRIORITY (P = 1)), HANDLE, IFKIND (P = Z $ 1 = NOTE)"""
    bench(text, shared(docks=1, handling_time=5))
    assert bench.times == [10]


CARRIER = {"vehicles": 1, "capacity": 4, "trip_time": 10, "return_time": 5}


def test_a_vehicle_takes_all_that_fit_and_splits_what_does_not(bench):
    result = bench("A. START (P = X, 3), START (P = X, 6), START, SHIP, NOTE", shared(**CARRIER))
    assert bench.times == [10, 40, 40]
    assert result.metrics["tallies.A.load.mean"] == pytest.approx((4 + 4 + 2) / 3)


def test_a_vehicle_waits_for_its_load_but_not_for_ever(bench):
    data = shared(**CARRIER, gap=1, count=4, least_load=3, longest_wait=50)
    bench("A. DEMAND, SHIP, NOTE", data)
    assert bench.times == [13, 13, 13, 64]


def test_items_are_diverted_from_a_backlog(bench):
    text = "A. DEMAND, DIVERT (P = 2 $ 1 = *B), SHIP, NOTE $ B. NOTE"
    bench(text, shared(**CARRIER, gap=1, count=4))
    assert bench.notes == [(4, "B"), (11, "A"), (26, "A"), (26, "A")]


def test_messages_are_batched_routed_and_sent(bench):
    text = "A. DEMAND, BATCH, ROUTE (1 = *B $ 5 = *C) $ B. SEND, NOTE $ C. NOTE"
    bench(text, shared(gap=2, count=4, cycle=6, channels=1, send_time=1))
    assert bench.notes == [(6, "C"), (7, "B"), (8, "B"), (12, "C")]


def test_a_lost_message_is_sent_again_or_takes_its_slot(bench):
    data = shared(gap=1, count=1000, send_time=1, loss=0.75)
    mean = bench("A. DEMAND, SEND, MEASURE", data, until=None).metrics["tallies.A.mean"]
    assert mean == pytest.approx(4, abs=0.35)  # geometric, with a standard error of 0.11
    result = bench("A. DEMAND, SEND (1 = END), MEASURE", data + "\nhistogram_to = 5", until=None)
    assert result.metrics["histograms.A.count"] == pytest.approx(250, abs=42)


@pytest.mark.parametrize(
    ("written", "mean"),
    [
        ([1, 2, 6], 3),
        ("uniform(1, 3)", 2),
        ("triangular(1, 2, 6)", 3),
        ("erlang(4, 2)", 2),
        ("gamma(9, 2)", 2),
        ("weibull(2, 4)", 3.545),
        ("pert(1, 2, 9)", 3),
        ("integers(2, 3)", 2.5),
        ("poisson(5)", 5),
    ],
)
def test_distributions_have_their_means(bench, written, mean):
    assert bench("A. DEMAND", shared(gap=written, count=400), until=None).clock == pytest.approx(
        400 * mean, rel=0.1
    )


def test_a_users_verb_has_data_and_state_for_each_node(bench):
    @node_state
    class Meter:
        def __init__(self, name, *, toll: Annotated[float, Datum("the toll", least=0)]):
            self.toll, self.takings = toll, Tally(name)

    @verb
    def pay(visit, axles: int, *, meter: Meter, stop: Distribution = 2):
        advance(stop())
        meter.takings.record(axles * meter.toll)

    text = "A. START, PAY (P = 2), PAY (P = big), *B $ B. PAY (P = 2), NOTE"
    result = bench(text, "[nodes]\nA = {toll=1, big=5}\nB = {toll=10, stop=7}", library=[pay])
    assert [result.metrics[f"tallies.{node}.mean"] for node in "AB"] == [3.5, 20]
    assert bench.times == [11]


def test_a_users_policy(bench):
    @verb(role="reorder policy")
    def double(visit, *, stock: Stock):
        visit.item.quantity = 2 * stock.backorders

    text = "A. START (P = X, 3), ISSUE (1 = ORDER (1 = DOUBLE))"
    assert stock_figures(bench(text, shared(stock=0), library=[double]), "X.content") == [3]
    slow = text.replace("DOUBLE", "DOUBLE, DELAY (P = t)")
    assert "may not take time" in bench.refusal(slow, shared(stock=0, t=1), library=[double])


def test_a_verb_that_cannot_work_is_refused_where_it_is_made():
    def untyped(visit, *, size): ...
    def blind(): ...
    def lazy(visit):
        yield

    for function, mend in ((untyped, "annotate size"), (blind, "visit"), (lazy, "remove yield")):
        with pytest.raises(BadType, match=mend):
            verb(function)


@pytest.mark.parametrize(("way", "content"), [("END", 1), ("LOSE", 0)])
def test_an_order_comes_in_with_whatever_is_left_of_it(bench, way, content):
    @verb
    def lose(visit):
        visit.item.quantity = 0

    metrics = bench(f"A. START, SPARES (1 = {way})", "[shared]\nstock = 1", library=[lose]).metrics
    assert (metrics["stocks.A.content"], metrics["stocks.A.orders"]) == (content, 1)
