"""The workloads in cimba. The first run of each compiles it; the best of three omits that."""

import cimba as cb
from cimba import inputs
from shops import MACHINES, PATIENCE, ROOM, RUSH, VISITS, WORK

TIMED_OUT = 1000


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


class Machine(cb.Model):
    itself: cb.Resource = cb.Resource(capacity=1)


class Job(cb.Model):
    shop: cb.Ref["Shop"]
    number: int = 0
    is_rush: bool = False

    @cb.process
    def go(self):
        me = cb.this_process()
        for step in range(VISITS):
            machine = self.shop.machines[(self.number + step * 2) % MACHINES].itself
            work = cb.random.exponential(WORK)
            if self.is_rush:
                me.priority_set(2)
                machine.preempt(1)
            else:
                me.priority_set(0)
                me.timer_set(PATIENCE, TIMED_OUT)
                if machine.acquire(1):
                    self.shop.lost += 1
                    break
                me.timers_clear()
            ends = cb.now() + work
            while cb.hold(ends - cb.now()):
                left = ends - cb.now()
                me.priority_set(1)
                machine.acquire(1)
                ends = cb.now() + left
            machine.release(1)
        cb.release(self)


class Shop(cb.Model):
    machines: list[Machine]
    lost: int = 0
    answer: cb.Output[float]

    @cb.process
    def door(self):
        number = 0
        while True:
            cb.hold(cb.random.exponential(1.0))
            cb.spawn(Job, shop=self, number=number, is_rush=cb.random.uniform() < RUSH)
            number += 1

    @cb.on_end
    def sum_up(self):
        self.answer = self.lost / cb.now()


def _run(model, duration):
    experiment = cb.Experiment(model, window=cb.Window(duration=duration))
    return experiment.run(workers=1, on_failure="raise")


def mm1(customers):
    _run(TwoProcessQueue(), customers)


def advancing(pucks, steps):
    assert pucks == 1000  # the copies are fixed in the class
    _run(Walkers(), steps / 0.6931)  # the mean of 1 / pace is ln 2


def job_shop(jobs):
    shop = Shop()
    shop.machines = [Machine() for _ in range(MACHINES)]
    return _run(shop, jobs)[shop].answer.values[0, 0]


def buffer(items):
    _run(Buffer(), items * 1.04)  # the producer is held up for 4% of the time
