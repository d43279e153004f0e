import pytest

from slxpy import (
    FIFO,
    LIFO,
    SimulationError,
    activate,
    advance,
    drain,
    run,
    schedule,
    terminate,
    wait_until,
)
from slxpy.layers.gpss import LogicSwitch, Queue, Store, Table, UserChain


def stay(line, duration):
    with line:
        advance(duration)


def test_queue_figures_count_those_still_waiting(sim):
    line = Queue("line")
    for at, duration in [(0, 0), (1, 3), (2, 99), (5, 0)]:
        activate(stay, line, duration, delay=at)
    sim.run(10)
    assert (line.content, line.maximum, line.entries, line.zero_entries) == (1, 2, 4, 2)
    assert (line.mean_content, line.mean_time, line.mean_nonzero_time) == (1.1, 2.75, 5.5)
    sim.reset_statistics()
    sim.run(12)
    assert (line.content, line.maximum, line.entries, line.mean_time) == (1, 1, 1, 2)


def test_a_terminated_puck_departs(sim):
    line = Queue("line")
    schedule(1, terminate, activate(lambda: (line.enqueue(), advance(9))))
    sim.run()
    assert (line.content, line.mean_time) == (0, 1)


def test_ending_in_a_queue_is_warned_of_and_departing_twice_is_refused():
    with pytest.warns(RuntimeWarning, match="without departing"):
        run(lambda: (activate(Queue("line").enqueue), drain()))
    with pytest.raises(SimulationError, match=r"enqueue\(\) first"):
        run(lambda: Queue("line").depart())


def test_a_full_store_holds_the_producer_back(sim, log):
    belt = Store("belt", 2)
    activate(lambda: [(belt.put(item), log(f"put {item}")) for item in "abc"])
    activate(lambda: [(advance(2), log(belt.get())) for _ in range(3)])
    sim.run()
    assert log == [(0, "put a"), (0, "put b"), (2, "a"), (2, "put c"), (4, "b"), (6, "c")]
    assert (belt.entries, belt.maximum, belt.mean_time) == (3, 2, 10 / 3)


def test_a_choosy_getter_does_not_block_the_others(sim, log):
    shelf = Store("shelf")
    activate(lambda: log(("even", shelf.get(where=lambda item: item % 2 == 0))))
    activate(lambda: log(("any", shelf.get())))
    for time, item in enumerate([1, 3, 0], 1):
        schedule(time, shelf.put, item)
    sim.run()
    assert (log, shelf.items) == ([(1, ("any", 1)), (3, ("even", 0))], (3,))


def test_store_timeouts():
    def main():
        shelf = Store("shelf", 1)
        return shelf.get(timeout=1), shelf.put("a"), shelf.put("b", timeout=2), shelf.items

    result = run(main)
    assert (result.value, result.clock) == ((None, True, False, ("a",)), 3)


def test_an_item_handed_to_a_puck_that_never_moves_is_not_lost(sim):
    shelf = Store("shelf")
    getter = activate(shelf.get)
    schedule(1, lambda: (shelf.put("a"), shelf.put("b"), terminate(getter)))
    sim.run()
    assert (shelf.items, shelf.content) == (("a", "b"), 2)


def test_table_classes_hold_their_upper_limit(sim):
    table = Table("t", 10, 5, 4)
    for value in (-3, 10, 10.1, 15, 20, 21):
        table.tabulate(value)
    table.tabulate(99, weight=2)
    assert (table.edges, table.counts, table.count) == ((10, 15, 20), (2, 2, 1, 3), 8)
    assert table.mean == pytest.approx(271.1 / 8)


def test_a_switch_can_be_waited_on(sim, log):
    gate = LogicSwitch("gate")
    activate(
        lambda: (wait_until(lambda: gate), log("set"), wait_until(lambda: not gate), log("reset"))
    )
    schedule(1, gate.set)
    schedule(2, gate.invert)
    sim.run()
    assert log == [(1, "set"), (2, "reset")]


@pytest.mark.parametrize(
    ("orders", "unlink", "freed"),
    [
        ([FIFO] * 3, {"count": None}, "abc"),
        ([FIFO, FIFO, LIFO], {"count": 2}, "ca"),
        ([5, 1, 5], {"count": 9}, "bac"),
        ([1, 5, 3], {"count": 2, "back": True}, "bc"),
        ([FIFO] * 3, {"where": lambda puck: puck.name != "a"}, "b"),
    ],
)
def test_a_user_chain_frees_in_the_order_asked(sim, log, orders, unlink, freed):
    chain = UserChain("chain")
    for name, order in zip("abc", orders, strict=True):
        activate(lambda name, order: (chain.link(order), log(name)), name, order).name = name
    sim.run(2)
    assert "".join(puck.name for puck in chain.unlink(**unlink)) == freed
    sim.run()
    assert ("".join(log.words), chain.content, chain.mean_time) == (freed, 3 - len(freed), 2)
