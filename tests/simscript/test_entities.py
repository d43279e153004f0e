import re

import pytest

from slxpy import SimulationError

SHOP = """
    temporary entity Job:
        has tag = "", size, due
        owns parts
    temporary entity Tool
    permanent entity Bay:
        has load = 2
        owns line of Job
    the system:
        has level
        owns stack lifo
        owns plan ranked by high size, low due

    def jobs(tags):
        return [Job(tag=tag) for tag in tags]

    def note(members):
        log.append("".join(job.tag for job in members))
"""


def test_sets_keep_their_orders(model):
    main = """
        create every Bay(2)
        a, b, c, d = made = jobs("abcd")
        for job, job.size, job.due in zip(made, [1, 2, 2, 1], [0, 9, 3, 0]):
            file job in Bay[2].line
            file job in system.stack
            file job in system.plan
        for members in Bay[1].line, Bay[2].line, system.stack, system.plan:
            note(members)
        d.size = 5
        note(system.plan)
        remove the first x from system.plan
        remove last y from system.plan
        remove b from system.plan
        note([x, y, *system.plan])
    """
    assert model(SHOP, main).value == ["", "abcd", "dcba", "cbad", "dcba", "dac"]


def test_filing_at_a_place_agrees_with_a_list(model):
    main = """
        draws, twin = Stream("places"), jobs("0")
        file twin[0] in system.stack
        for job in jobs(map(str, range(1, 200))):
            how, at = draws.integers(0, 3), draws.integers(0, min(3, len(twin) - 1))
            if how == 0: file job first in system.stack
            if how == 1: file job last in system.stack
            if how == 2: file job before twin[at] in system.stack
            if how == 3: file job after twin[at] in system.stack
            twin.insert([0, len(twin), at, at + 1][how], job)
        note(twin); note(system.stack)
    """
    wanted, found = model(SHOP, main).value
    assert found == wanted


def test_a_process_can_wait_on_attributes_and_sets(model):
    main = """
        create every Bay(3) with load = 0
        activate after 4:
            file Job() in Bay[3].line
            advance 1
            Bay[2].load = 1
        wait until any(bay.line for bay in Bay) and Bay[2].load
        log.extend([now(), len(Bay), [bay.number for bay in Bay]])
    """
    assert model(SHOP, main).value == [5, 3, [1, 2, 3]]


MEASURED = """
    temporary entity Job:
        has size
        tally size in 2 bins from 0 to 10
    permanent entity Tank:
        has level = 4
        owns line
        accumulate usual as the mean, peak as the maximum of level
        tally settings as the number, poured as the sum of level
        accumulate crowd as the average of line
"""
FILLING = """
    create every Tank(1)
    tank = Tank[1]
    create a Job called job with size = 1
    advance 2
    tank.level = 10
    file job in tank.line
    advance 3
    tank.level -= 9
    job.size = 7
    remove first from tank.line
    destroy job
    advance 5
    log.extend([tank.usual, tank.peak, tank.settings, tank.poured, tank.crowd])
    log.append(statistics(Job, "size").mean)
"""


def test_tallies_and_accumulations_by_hand(model):
    result = model(MEASURED, FILLING)
    assert result.value == pytest.approx([(4 * 2 + 10 * 3 + 5) / 10, 10, 2, 11, 0.3, 4])
    assert result.to_dict()["reports"][0]["sets"]["Tank[1].line"] == pytest.approx(
        {"content": 0, "maximum": 1, "entries": 1, "mean_content": 0.3, "mean_time": 3}
    )


def test_a_warm_up_resets_them(model):
    result = model(MEASURED, FILLING, warmup=4)
    assert result.value == pytest.approx([(10 + 5) / 6, 10, 1, 1, 1 / 6, 7])
    assert [result.metrics[f"entities.Job.{name}"] for name in ("created", "destroyed")] == [0, 1]


@pytest.mark.parametrize(
    ("main", "message"),
    [
        ("job.sise = 1", "Job has no attribute sise to assign: it has tag, size, due"),
        ("system.stack = []", "stack is a set"),
        ("destroy job; job.size = 1", "Job#1 is destroyed"),
        ("destroy job; destroy job", "already destroyed"),
        ("destroy job; file job in system.stack", "cannot file it"),
        ("file job in system.stack; destroy job", "still in the set stack"),
        ("file Tool() in job.parts; destroy job", "Job#1.parts is not empty"),
        ("file job in system.plan; file job in system.plan", "already in"),
        ("file job first in system.plan", "is ranked"),
        ("file job after job in system.stack", "is not in the set stack"),
        ("remove first job from system.stack", "is empty"),
        ("file 3 in system.stack", "only an entity"),
        ("file job in []", "not a list"),
        ("create every Bay(1); file Tool() in Bay[1].line", "is of Job"),
        ("create every Bay(1); Bay[0]", "numbered from 1 to 1"),
        ("create every Bay(1); create every Bay(1)", "already created"),
        ("Bay[1]", "there is no Bay yet"),
        ("create a Bay called bay", "is permanent"),
        ("create every Job(2)", "is not permanent"),
        ("destroy system", "only a temporary entity"),
        ("statistics(job, 'size')", "not measured"),
    ],
)
def test_misuse_names_its_cause(model, main, message):
    with pytest.raises(SimulationError, match=re.escape(message)):
        model(SHOP, f"create a Job called job\n{main}")


@pytest.mark.parametrize(
    ("declarations", "message"),
    [
        ("has x", "belongs in the block of an entity"),
        ("the system:\n  has x\n  owns x", "`x` is declared twice"),
        ("the system:\n  has x\n  tally x\n  tally x", "`tally x` is declared twice"),
        ("the system:\n  has x\n  tally m as the median of x", "has no `median`"),
        ("the system:\n  has x\n  tally y", "no attribute or set y"),
        ("the system:\n  has report", "keeps `report` for itself"),
        ("temporary entity Job:\n  has x\n  accumulate x", "is temporary"),
    ],
)
def test_faulty_declarations(model, declarations, message):
    with pytest.raises((SyntaxError, SimulationError), match=message):
        model(declarations, "pass")


def test_kinds_from_a_module_start_afresh_in_each_run(model, tmp_path):
    preamble = "use slxpy.layers.simscript\npermanent entity Berth:\n    has name, ships\n"
    (tmp_path / "harbour_kinds.slxpy").write_text(preamble)
    main = "create every Berth(1) with name = 'north'\nBerth[1].ships += 1"
    for _ in range(2):
        assert model("use harbour_kinds", main).metrics["objects.north.ships"] == 1
