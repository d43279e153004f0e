"""The workloads in cimba. The first run of each compiles it; the best of three omits that."""

import cimba as cb
from cimba import inputs
from shops import ROOM


class TwoProcessQueue(cb.Model):
    gap: cb.Input[float] = inputs.dist.exponential(mean=1.0)
    service: cb.Input[float] = inputs.dist.exponential(mean=0.9)
    line: cb.Container
    answer: cb.Output[float]

    @cb.process
    def door(self):
        while True:
            cb.hold(self.gap.next())
            self.line.put(1)

    @cb.process
    def clerk(self):
        while True:
            self.line.get(1)
            cb.hold(self.service.next())

    @cb.on_end
    def sum_up(self):
        self.answer = self.line.mean_level()


class Walkers(cb.Model):
    pace: cb.Input[float] = inputs.dist.uniform(low=1.0, high=2.0)

    @cb.process(copies=1000)
    def walk(self):
        pace = self.pace.next()
        while True:
            cb.hold(pace)


class Buffer(cb.Model):
    making: cb.Input[float] = inputs.dist.exponential(mean=1.0)
    using: cb.Input[float] = inputs.dist.exponential(mean=0.9)
    shelf: cb.Store[int] = cb.Store(capacity=ROOM)

    @cb.process
    def producer(self):
        while True:
            cb.hold(self.making.next())
            self.shelf.put(1)

    @cb.process
    def consumer(self):
        while True:
            self.shelf.get()
            cb.hold(self.using.next())


def _run(model, duration):
    cb.Experiment(model, window=cb.Window(duration=duration)).run(workers=1, on_failure="raise")


def mm1(customers):
    _run(TwoProcessQueue(), customers)


def advancing(pucks, steps):
    assert pucks == 1000
    _run(Walkers(), steps / 0.6931)  # the mean of 1 / pace is ln 2


def buffer(items):
    _run(Buffer(), items * 1.04)  # the producer is held up for 4% of the time
