import re

import pytest

from slxpy import SimulationError
from slxpy.extension import SourceRefused

EVENTS = """
    temporary entity Job
    event say(word, times = 1):
        log.append((now(), word * times))
    event alarm priority 5:
        log.append((now(), "alarm"))
    event close:
        stop simulation
        log.append((now(), "closed"))
    event sleep:
        advance 1
    event order(part: str, count: int, price = 0):
        log.append((now(), part, count, price))
"""


def test_events_go_by_time_then_priority_then_first_scheduled(model):
    main = """
        advance 0.3
        schedule a say("late") at 0.9
        schedule say("b", times=2) in 0
        schedule say("c") now
        schedule an alarm at 0.9
        start simulation
    """
    assert 0.3 + (0.9 - 0.3) != 0.9
    assert model(EVENTS, main).value == [(0.3, "bb"), (0.3, "c"), (0.9, "alarm"), (0.9, "late")]


def test_cancel_and_reschedule(model):
    main = """
        schedule say("a") called first in 1
        schedule say("b") called second in 2
        for time in 5, 3, 4:
            schedule say("c") at time
            schedule alarm at time
        cancel first
        cancel the say("c")
        cancel every alarm
        cancel every alarm
        reschedule second at 4.5
        log.append((first.pending, second.pending))
        start simulation
    """
    assert model(EVENTS, main).value == [(False, True), (4, "c"), (4.5, "b"), (5, "c")]


@pytest.mark.parametrize("until", [None, 50])
def test_stop_withdraws_all_that_is_pending(model, until):
    main = """
        schedule close in 2
        schedule say("tie") in 2
        schedule say("later") in 3
        start simulation
        log.append((now(), current().priority))
    """
    assert model(EVENTS, main, until=until).value == [(2, "closed"), (2, -1)]


@pytest.mark.parametrize(
    ("main", "message"),
    [
        ("schedule say in 1", "missing a required argument: 'word'"),
        ("schedule alarm in -1", "the clock never goes back"),
        ("advance 2; schedule alarm at 1", "the time 1 is past"),
        ("schedule print in 1", "print is no event routine"),
        ("alarm()", "is not called"),
        ("cancel alarm", "no such notice pending"),
        ("schedule alarm called n now; cancel n; cancel n", "over or cancelled"),
        ("schedule sleep now", "has no stack to wait on"),
        ("job = Job(); schedule say(job) in 1; destroy job", "Job#1, which is destroyed"),
    ],
)
def test_misuse_names_its_cause(model, main, message):
    with pytest.raises(SimulationError, match=re.escape(message)):
        model(EVENTS, f"{main}\nstart simulation")


@pytest.fixture
def fed(model, tmp_path):
    def run(*texts, before="pass"):
        for number, text in enumerate(texts):
            data = text if isinstance(text, bytes) else text.encode()
            (tmp_path / f"{number}.csv").write_bytes(data)
        files = ", ".join(f"'{number}.csv'" for number in range(len(texts)))
        return model(EVENTS, f"{before}\nexternal say, order from {files}\nstart simulation")

    return run


def test_files_merge_by_time_then_file_then_line_ahead_of_the_models_events(fed):
    first, second = "time,event,word\n1,say,a\n3,say,b\n3,say,c", "SAY 2 d\nSAY 3 e 2 *\nsay 4 f"
    result = fed(first, second, before="schedule alarm at 3")
    assert [word for _, word in result.value] == ["a", "d", "b", "c", "ee", "alarm", "f"]
    assert [time for time, _ in result.value] == [1, 2, 3, 3, 3, 3, 4]


def test_a_second_statement_merges_too(fed):
    result = fed("say 1 a\nsay 2 b", before="external say from '0.csv'")
    assert result.value == [(1, "a"), (1, "a"), (2, "b"), (2, "b")]


@pytest.mark.parametrize(
    "text",
    [
        "time,event,part,count,price\n1.5,order,007,2,1250.5\n",
        "Orders\r\nEVENT;Time (h);Count;Part;Price\r\nORDER;1,500;2,0;007;1.250,5".encode("utf-16"),
        '# event, time, part\nOrder 1.5 "007" 2 1250.5 *\n',
        "order\t1.5\t007\t2\t1250.5",
    ],
)
def test_forms_of_a_data_file(fed, text):
    assert repr(fed(text).value) == "[(1.5, '007', 2, 1250.5)]"


def test_rows_out_of_order_are_sorted_with_a_warning(fed):
    with pytest.warns(RuntimeWarning, match="rows were sorted"):
        assert fed("say 2 b\nsay 1 a").value == [(1, "a"), (2, "b")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("say 1 a\nsya 2 b", ":2: 'sya' is none of the external events"),
        ("say -1 a", ":1: the time '-1' is before 0"),
        ("say 1", "missing a required argument"),
        ("say 1 a 2 3", "'3' is too many"),
        ("say 1 a 2\nsay 2 a l", ":2: times is 'l', where a number is due"),
        ("order 1 a 2.5", "write a whole number"),
        ("time,event,word\nnoon,say,a", ":2: the time is 'noon'"),
        ("time,word\n1,a", "add a column `event`"),
        ("time,event,part,count,prize\n1,order,a,1,2", ":1: the heading 'prize' looks misspelt"),
        ("1,say,a", ":1: write an event, its time and its values"),
        ("order 1 a __import__('os')", "where a number is due"),
    ],
)
def test_a_faulty_file_is_refused_at_its_line(fed, text, message):
    with pytest.raises(SourceRefused, match=re.escape(message)):
        fed(text)


@pytest.mark.parametrize("text", ["", "time,event,word\n"])
def test_a_file_with_no_events_is_pointed_out(fed, text):
    with pytest.warns(RuntimeWarning, match="there is no event in this file"):
        assert fed(text).value == []


def test_a_main_that_forgets_to_start_is_told(model):
    with pytest.warns(RuntimeWarning, match="end it with `start simulation`"):
        assert model(EVENTS, "schedule alarm at 3").value == []
    assert model(EVENTS, "schedule alarm at 3", until=5).value == [(3, "alarm")]
