"""The kernel's rules done the slow, obvious way: poll every puck before every move.

A program is a list of scripts, and a script a list of instructions, run here as generators.
"""

import itertools
import math
from dataclasses import dataclass, field


class Thrown(Exception):
    pass


def holds(condition, values, now):
    kind, index, number = condition
    if kind == "equal":
        return values[index] == number
    if kind == "either":
        return values[index] > number or values[1 - index] == 0
    return now >= number + 1 and values[index] != 1


@dataclass(eq=False)
class NaivePuck:
    number: int
    priority: int
    steps: object = None
    state: str = "timed"  # or watching, asleep, in line, draining, moving, done
    due: float = 0
    ticket: int = 0
    condition: tuple = None
    timeout: tuple = None
    left: float = None  # of the delay, while interrupted
    interrupted: bool = False
    expired: bool = False
    begun: bool = False
    answer: bool = True
    thrown: list = field(default_factory=list)


class Naive:
    def __init__(self, scripts, most_pucks):
        self.scripts, self.most_pucks = scripts, most_pucks
        self.now, self.values, self.pucks, self.trace = 0, [0, 0], [], []
        self.tickets = itertools.count()
        self.owner = None

    def start(self, script, priority, delay):
        if len(self.pucks) < self.most_pucks:
            puck = NaivePuck(len(self.pucks), priority)
            puck.steps = self.life(puck, self.scripts[script % len(self.scripts)])
            self.pucks.append(puck)
            self.set_time(puck, delay)

    def set_time(self, puck, delay):
        puck.state, puck.timeout = "timed", None
        puck.due, puck.left, puck.ticket = self.now + delay, delay, next(self.tickets)

    def can_move(self, puck):
        if puck.interrupted:
            return False
        if puck.state == "watching":
            return puck.expired or holds(puck.condition, self.values, self.now)
        return puck.state == "timed" and puck.due <= self.now

    def run(self):
        while True:
            movers = [puck for puck in self.pucks if self.can_move(puck)]
            late = [puck for puck in self.pucks if puck.timeout and puck.timeout[0] <= self.now]
            draining = [p for p in self.pucks if p.state == "draining" and not p.interrupted]
            if movers:
                self.move(self.first(movers))
            elif late:
                self.time_out(min(late, key=lambda puck: puck.timeout))
            elif (time := self.next_time()) < math.inf:
                self.now = time
            elif draining:
                self.move(self.first(draining))
            else:
                return self.trace

    def first(self, pucks):
        return min(pucks, key=lambda puck: (-puck.priority, puck.ticket))

    def next_time(self):
        times = [puck.timeout[0] for puck in self.pucks if puck.timeout]
        for puck in self.pucks:
            if puck.state == "timed" and not puck.interrupted:
                times.append(puck.due)
            elif puck.state == "watching" and not puck.interrupted and puck.condition[0] == "clock":
                times.append(puck.condition[2] + 1)
        return min((time for time in times if time > self.now), default=math.inf)

    def time_out(self, puck):
        if puck.state == "watching" and puck.interrupted:
            puck.timeout, puck.expired = None, True
        else:
            self.set_time(puck, 0)
            puck.answer = False

    def move(self, puck):
        if puck.state == "watching":
            puck.answer = holds(puck.condition, self.values, self.now)
        puck.state, puck.timeout, puck.expired, puck.begun = "moving", None, False, True
        next(puck.steps, None)

    def hand_over(self):
        line = [puck for puck in self.pucks if puck.state == "in line"]
        self.owner = self.first(line) if line else None
        if line:
            self.owner.answer = True
            self.set_time(self.owner, 0)

    def end(self, puck):
        puck.state, puck.timeout = "done", None
        if self.owner is puck:
            self.hand_over()

    def life(self, puck, script):
        for step, instruction in enumerate(script):
            try:
                answer = yield from self.carry_out(puck, *instruction)
            except Thrown:
                answer = "thrown"
            self.trace.append((self.now, puck.number, step, answer, *self.values))
        self.end(puck)

    def pause(self, puck, state=None, timeout=None):
        if state:
            puck.state, puck.ticket = state, next(self.tickets)
        if timeout is not None:
            puck.timeout = (self.now + timeout, next(self.tickets))
        if not puck.thrown:
            yield
        puck.state, puck.timeout = "moving", None
        if puck.thrown:
            raise puck.thrown.pop()
        return puck.answer

    def carry_out(self, puck, verb, *operands):
        match verb, *operands:
            case ("advance", 0):
                pass
            case ("advance", delay):
                self.set_time(puck, delay)
                yield from self.pause(puck)
            case ("yield",):
                self.set_time(puck, 0)
                yield from self.pause(puck)
            case ("wait" | "drain",):
                yield from self.pause(puck, "asleep" if verb == "wait" else "draining")
            case ("set", index, value):
                self.values[index] = value
            case ("until", condition, timeout):
                puck.condition = condition
                return holds(condition, self.values, self.now) or (
                    yield from self.pause(puck, "watching", timeout)
                )
            case ("activate", script, priority, delay):
                self.start(script, priority, delay)
            case ("seize", timeout):
                return (yield from self.seize(puck, timeout))
            case ("release",):
                if self.owner is puck:
                    self.hand_over()
            case (_, target, *rest):
                other = self.pucks[target % len(self.pucks)]
                return (
                    other is not puck and other.state != "done" and self.steer(verb, other, *rest)
                )
        return None

    def seize(self, puck, timeout):
        if self.owner in (None, puck):
            self.owner = puck
            return True
        try:
            return (yield from self.pause(puck, "in line", timeout))
        except Thrown:
            if self.owner is puck:
                self.hand_over()
            raise

    def steer(self, verb, other, number=None):
        if verb == "terminate":
            self.end(other)
        elif verb == "priority":
            other.priority = number
        elif verb == "reactivate" and other.state == "asleep":
            self.set_time(other, 0)
        elif verb == "throw" and other.begun:
            if not other.thrown:
                other.interrupted = False
                self.set_time(other, 0)
            other.thrown.append(Thrown())
        elif verb == "interrupt" and not (other.interrupted or other.thrown):
            other.interrupted, other.left = True, other.due - self.now
        elif verb == "resume" and other.interrupted:
            other.interrupted = False
            if other.state == "timed":
                self.set_time(other, other.left)
            elif other.state == "draining":
                other.ticket = next(self.tickets)
        elif (
            verb == "reschedule"
            and other.state == "timed"
            and not (other.interrupted or other.thrown)
        ):
            self.set_time(other, number)
        else:
            return False
        return True
