"""Changes a restored run, so that scenarios can branch from one moment."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from slxpy.experiments.checkpoints import Checkpoint, Stage
from slxpy.kernel.errors import UsageError
from slxpy.kernel.verbs import check_function, scheduler_for
from slxpy.runs.parameters import Setting, arguments_for, typed_like
from slxpy.runs.running import Run
from slxpy.streams.sources import LEHMER_STRIDE, LehmerSource, NamedSource

_HANDLER = ("handlers", "branch")


def on_branch(function: Callable[..., object]) -> None:
    """Have `function` called with the parameters that a restored run changes, as keywords."""
    check_function(function, "on_branch()")
    scheduler_for("on_branch()").named[_HANDLER] = function


def branch_from(checkpoint: Checkpoint, given: Stage, path: object) -> Stage:
    """The stage that follows a checkpoint, given what was asked of the restored run."""
    first, last = checkpoint.stages[0], checkpoint.stages[-1]
    for name in checkpoint.unsaved:
        if name not in given.params:
            raise UsageError(f"{path} cannot hold the parameter {name}: give it again, as it was")
        first.params[name] = given.params[name]
    if given.warmup not in (0, last.warmup) and given.warmup < checkpoint.time:
        raise UsageError(
            f"{path} was saved at {checkpoint.time:g}, after the warm-up of {given.warmup:g}: "
            "leave that out, or give a later time"
        )
    before = {name: value for stage in checkpoint.stages for name, value in stage.params.items()}
    return Stage(
        checkpoint.time,
        last.seed if given.seed is None else given.seed,
        last.replication if given.replication < 0 else given.replication,
        given.antithetic or (last.antithetic and given.replication < 0),
        given.warmup or last.warmup,
        {k: v for k, v in given.params.items() if k not in before or not _same(before[k], v)},
    )


def _same(before: object, now: object) -> bool:
    if isinstance(before, Setting) or isinstance(now, Setting):
        return str(before) == str(now)
    return before is now or repr(before) == repr(now)


def begin(stage: Stage, before: Stage, running: Run) -> None:
    """Make a paused run go on with the settings of `stage`."""
    scheduler = running.scheduler
    numbers = (stage.seed, stage.replication, stage.antithetic)
    if numbers != (before.seed, before.replication, before.antithetic):
        scheduler.retune(*numbers)
        mirrors = stage.antithetic != before.antithetic
        for source in scheduler.named.values():
            if isinstance(source, NamedSource):
                source.retune(scheduler.seed, stage.replication, mirrors)
            elif isinstance(source, LehmerSource):
                source.jump(LEHMER_STRIDE * (stage.replication - before.replication), mirrors)
        running.model.retune()
    if stage.warmup != before.warmup:
        running.warm_up_until(stage.warmup)
    if stage.params:
        scheduler.set_clock(stage.time)
        _change(running, stage.params)


def _change(running: Run, params: Mapping[str, Any]) -> None:
    named = running.scheduler.named
    rest = running.model.change({k: v for k, v in params.items() if "." not in k})
    if rest and _HANDLER not in named:
        raise UsageError(
            f"main has begun, so it cannot be given another {', '.join(rest)}: have the model call "
            "on_branch(function), or set an entity's attribute, such as storages.NAME.capacity"
        )
    if rest:
        named[_HANDLER](**arguments_for(named[_HANDLER], rest))
    for target, value in params.items():
        if "." in target:
            section, _, tail = target.partition(".")
            name, _, attribute = tail.rpartition(".")
            entity = named.get((section, name))
            try:
                setattr(entity, attribute, typed_like(target, value, getattr(entity, attribute)))
            except AttributeError:
                raise UsageError(
                    f"{target} cannot be set: name a section, an entity and an attribute that can "
                    "be assigned, such as storages.NAME.capacity"
                ) from None
