"""A run with all that may happen along its way: restoring, saving, a stopping rule, budgets."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from time import monotonic
from typing import Any

from slxpy.experiments import branches, checkpoints
from slxpy.experiments.budgets import over_budget, wall_time
from slxpy.experiments.checkpoints import Checkpoint, Stage
from slxpy.experiments.files import PathName
from slxpy.experiments.stopping import Lookout, Stop, as_rule
from slxpy.kernel.errors import SimulationError, UsageError, as_duration, as_finite, as_whole
from slxpy.kernel.scheduler import NO_LIMIT
from slxpy.runs.loaders import FILE_OPTIONS, Source
from slxpy.runs.results import Result
from slxpy.runs.running import Run, as_params, as_time


def _without_files(options: Mapping[str, Any]) -> dict[str, Any]:
    """A checkpoint must not choose what is read or run, so files are named again to restore."""
    return {name: value for name, value in options.items() if name not in FILE_OPTIONS}


def with_own_params(settings: Mapping[str, Any]) -> dict[str, Any]:
    """For one of several runs, so that what it does to a list is not there for the next."""
    params = as_params(settings.get("params"))
    return {**settings, "params": {name: _own_copy(value) for name, value in params.items()}}


def _own_copy(value: Any) -> Any:
    try:
        return copy.deepcopy(value)
    except Exception:
        return value


class Course(Run):
    """Takes the keywords of `run`."""

    def __init__(
        self,
        model: Source,
        *,
        seed: int | None = None,
        params: Mapping[str, Any] | None = None,
        until: float | None = None,
        warmup: float = 0,
        replication: int | None = None,
        antithetic: bool = False,
        stop: Stop | None = None,
        max_events: int | None = None,
        max_seconds: float | None = None,
        save: PathName | None = None,
        save_at: float | None = None,
        restore: PathName | None = None,
        observers: Iterable[Any] = (),
        **options: Any,
    ) -> None:
        rule = None if stop is None else as_rule(stop)
        self._max_events = NO_LIMIT if max_events is None else as_whole(max_events, "max_events", 1)
        self._max_seconds = max_seconds
        if max_seconds is not None:
            self._max_seconds = as_duration(as_finite(max_seconds, "max_seconds"), "max_seconds")
        self._is_out_of_time: Callable[[], bool] = bool
        self._errands: list[tuple[float, Callable[[], None]]] = []
        self._options = {name: value for name, value in options.items() if value is not None}
        self._restores: PathName | None = None
        self._state_from: PathName | None = None
        self._began: float | None = None
        number = -1 if replication is None else as_whole(replication, "the replication", 0)
        start = Stage(0, seed, number, antithetic, as_time(warmup, "warmup"), as_params(params))
        if restore is None:
            start.replication = max(0, number)
            self._stages, saved = [start], None
        else:
            saved = checkpoints.read(restore)
            until = self._plan_restore(restore, saved, start, until)
        if save is not None or save_at is not None:
            self._plan_save(save, until if save_at is None else save_at, until)
        start = self._stages[0]
        super().__init__(
            model,
            seed=start.seed,
            params=start.params,
            until=until,
            warmup=start.warmup,
            replication=start.replication,
            antithetic=start.antithetic,
            observers=observers,
            **self._options,
        )
        self.starts_at = self._stages[-1].time
        self._lookout = None if rule is None else Lookout(rule, self, self.starts_at)
        must_replay = getattr(self.scheduler.listener, "needs_the_past", False)
        if saved and saved.state is not None and not must_replay and self.model.resume(saved.state):
            self._state_from = restore
            self._skip_replay(saved)

    @property
    def branches(self) -> list[Stage]:
        """Each time from which this run was restored, and what changed then."""
        return self._stages[1:]

    # Checkpoints

    def _plan_restore(
        self, path: PathName, saved: Checkpoint, given: Stage, until: float | None
    ) -> float | None:
        if until is not None and as_time(until, "until") < saved.time:
            raise UsageError(f"{path} was saved at {saved.time:g}: until must not be before that")
        branch = branches.branch_from(saved, given, path)
        self._stages = [*saved.stages, branch]
        self._options = _without_files(saved.options) | self._options
        self._restores = path
        for before, stage in pairwise(self._stages):
            if stage is branch:
                self._errands.append((saved.time, lambda: checkpoints.verify(self, saved, path)))
            self._errands.append((stage.time, self._brancher(stage, before)))
        return saved.until if until is None else until

    def _skip_replay(self, saved: Checkpoint) -> None:
        """The model's state already holds what its earlier branches and warm-up did."""
        del self._errands[: len(saved.stages) - 1]
        last = saved.stages[-1]
        self.scheduler.retune(last.seed, last.replication, last.antithetic)
        self.warm_up_until(last.warmup)
        self.is_warm = self.is_warm or last.warmup < saved.time

    def _brancher(self, stage: Stage, before: Stage) -> Callable[[], None]:
        return lambda: branches.begin(stage, before, self)

    def _plan_save(self, path: PathName | None, at: float | None, until: float | None) -> None:
        if path is None or at is None:
            raise UsageError("saving needs a file and a time: give both --save and --save-at")
        time = as_time(at, "the time to save at")
        if time < self._stages[-1].time or (until is not None and time > as_time(until, "until")):
            raise UsageError(f"the run does not pass time {time:g}: save at a time within it")
        for stage in self._stages[1:]:
            for name in checkpoints.unsavable(stage.params):
                raise UsageError(f"a branch's {name} must be a number or a text to be saved")
        checkpoints.check_target(path)
        self._errands.append((time, lambda: self._save(path, time)))

    def _save(self, path: PathName, time: float) -> None:
        evidence, state = checkpoints.evidence_of(self), self.model.save_state()
        unsaved = checkpoints.unsavable(self._stages[0].params)
        options = _without_files(self._options)
        saved = Checkpoint(time, self.until, options, self._stages, evidence, state, unsaved)
        checkpoints.write(saved, path)

    # Going on

    def proceed(self, most_moves: int = NO_LIMIT, pause_at: float | None = None) -> bool:
        """As `Run.proceed`. Raises `OverBudget` if a budget runs out."""
        last_move = self.scheduler.moves + most_moves
        self._began = self._began or monotonic()
        with (
            checkpoints.blaming_the_state(self._state_from),
            wall_time(self.scheduler, self._max_seconds, self._began) as self._is_out_of_time,
        ):
            while self._errands and (pause_at is None or self._errands[0][0] <= pause_at):
                time, errand = self._errands[0]
                if self._go(last_move, time):
                    return self._ended_before(time)
                if not self.is_paused:
                    return False
                del self._errands[0]
                errand()
            return self._go(last_move, pause_at)

    def result(self) -> Result:
        with checkpoints.blaming_the_state(self._state_from):
            return super().result()

    def _ended_before(self, time: float) -> bool:
        ended = f"the run ended at {self.scheduler.now:.10g}, before time {time:g}"
        if self._restores is not None and time <= self.starts_at:
            raise SimulationError(f"{ended}, where {self._restores} was saved: use the same model")
        raise SimulationError(f"{ended}, so nothing was saved: save at an earlier time")

    def _go(self, last_move: int, pause_at: float | None) -> bool:
        scheduler = self.scheduler
        last_move = min(last_move, self._max_events + 1)
        if self._lookout is None:
            ended = super().proceed(last_move - scheduler.moves, pause_at)
        else:
            pause = math.inf if pause_at is None else pause_at
            ended = self._go_by_rule(self._lookout, last_move, pause)
        if not ended and scheduler.moves > self._max_events:
            raise over_budget(scheduler, f"{self._max_events:,} events")
        if not ended and self._is_out_of_time():
            raise over_budget(scheduler, f"{self._max_seconds:g} s")
        return ended

    def _go_by_rule(self, lookout: Lookout, last_move: int, pause_at: float) -> bool:
        scheduler = self.scheduler
        while scheduler.moves < last_move and not self._is_out_of_time():
            steady_at = lookout.steady_at
            pause = min(steady_at, pause_at)
            if super().proceed(1, None if pause == math.inf else pause):
                lookout.note_the_end()
                return True
            if scheduler.stopped:
                break
            if self.is_paused:
                if pause_at <= steady_at:
                    break
                scheduler.set_clock(steady_at)
            if lookout.is_met(span_is_over=self.is_paused):
                self.conclude()
                return True
        return False
