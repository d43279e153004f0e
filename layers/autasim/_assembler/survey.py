"""Follows each kind of item from its source, to learn which verbs it meets, and where."""

from __future__ import annotations

from collections.abc import Mapping

from .._faults import Faults, Place, suggestion
from .._running.binding import Use
from ..flow import ifkind
from .checking import cycle_in, shown
from .expansion import MOST_STEPS, Expanded, Simple, Steps
from .syntax import Transfer


class Survey:
    """Has the `uses` of each node, and `warnings` of what no item can reach."""

    def __init__(self, nodes: Mapping[str, Expanded], faults: Faults) -> None:
        self._nodes, self._faults, self._work = nodes, faults, 0
        self.uses: dict[str, dict[Use, None]] = {name: {} for name in nodes}  # ordered sets
        self.warnings: list[tuple[str, Place]] = []
        self._arrivals: list[tuple[str, str]] = []
        self._kinds: set[str] = set()
        self._kinds_tested: dict[str, Place] = {}
        self._refuse_idle_loop()
        self._follow_sources()
        for kind, place in self._kinds_tested.items():
            if kind not in self._kinds:
                mend = suggestion(kind, self._kinds, f"make some, as with DEMAND (P = {kind})")
                faults.add(place, f"no item is of the kind {kind}: {mend}")
        faults.refuse_if_any()

    def _refuse_idle_loop(self) -> None:
        jumps = {
            name: [node.steps[0].node]
            for name, node in self._nodes.items()
            if node.steps and isinstance(node.steps[0], Transfer)
        }
        if cycle := cycle_in(jumps):
            self._faults.stop(
                self._nodes[cycle[0]].steps[0].place,
                f"these transfers go round for ever ({shown(cycle)}): put a DELAY in the loop",
            )

    def _follow_sources(self) -> None:
        for name, node in self._nodes.items():
            for source in node.sources:
                self._follow([source], name, "")
                if not source.verb.slots:
                    self._arrivals.append((name, source.verb.kind_for(source.parameters, "")))
        seen = set()
        for name, kind in self._arrivals:  # which grows
            if (name, kind) not in seen:
                seen.add((name, kind))
                self._follow(self._nodes[name].steps, name, kind)
        reached = {name for name, _ in seen}
        for name, node in self._nodes.items():
            if node.steps and name not in reached:
                mend = f"transfer to it with *{name}"
                if node.sources:
                    mend = f"move them into a slot of {node.sources[0].verb}"
                self.warnings.append((f"no item reaches the verbs of {name}: {mend}", node.place))
                self._follow(node.steps, name, "")

    def _follow(self, steps: Steps, node: str, kind: str) -> None:
        for step in steps:
            self._work += 1
            if self._work > MOST_STEPS:
                self._faults.stop(
                    step.place, f"over its kinds, the model has over {MOST_STEPS:,} steps: split it"
                )
            if isinstance(step, Transfer):
                self._arrivals.append((step.node, kind))
                continue
            self.uses[node][Use(step.verb, step.place.line, step.parameters, kind)] = None
            inner_kind = step.verb.kind_for(step.parameters, kind)
            self._kinds.add(inner_kind)
            for inner in self._open_slots(step, kind):
                self._follow(inner, node, inner_kind)
                if step.verb is ifkind and isinstance(inner[-1], Transfer):
                    return

    def _open_slots(self, step: Simple, kind: str) -> list[Steps]:
        """Any slot may be taken, except that IFKIND's choice is known, which saves giving data."""
        if step.verb is not ifkind:
            return list(step.slots.values())
        self._kinds_tested.setdefault(step.parameters[0], step.place)
        taken = 1 if step.parameters[0] == kind else 2
        return [step.slots[taken]] if taken in step.slots else []
