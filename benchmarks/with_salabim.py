"""The workloads in salabim, in its yieldless style and with its monitors on."""

import salabim as sim
from shops import MACHINES, PATIENCE, ROOM, ROUTES, RUSH, WORK


def mm1(customers):
    env = sim.Environment()
    server, gap, service = sim.Resource(), sim.Exponential(1.0), sim.Exponential(0.9)

    class Customer(sim.Component):
        def process(self):
            self.request(server)
            self.hold(service.sample())
            self.release()

    sim.ComponentGenerator(Customer, iat=gap, number=customers)
    env.run()
    return server.requesters().length_of_stay.mean()


def advancing(pucks, steps):
    env = sim.Environment()

    class Walker(sim.Component):
        def process(self, pace):
            for _ in range(steps):
                self.hold(pace)

    for number in range(pucks):
        Walker(pace=1 + number / pucks)
    env.run()


def job_shop(jobs):
    env, lost = sim.Environment(), 0
    machines = [sim.Resource(preemptive=True) for _ in range(MACHINES)]
    gap, duration, chance = sim.Exponential(1.0), sim.Exponential(WORK), sim.Uniform(0, 1)

    class Job(sim.Component):
        def process(self, stops, is_rush):
            nonlocal lost
            for stop in stops:
                machine, work, patience = machines[stop], duration.sample(), PATIENCE
                while work > 0:
                    limit = sim.inf if is_rush else patience
                    self.request((machine, 1, -is_rush), fail_delay=limit)
                    if self.failed():
                        lost += 1
                        return
                    start = env.now()
                    if self.isclaiming(machine):
                        self.hold(work)
                    work = 0 if self.isclaiming(machine) else work - (env.now() - start)
                    patience = sim.inf
                if self.isclaiming(machine):
                    self.release()

    class Source(sim.Component):
        def process(self):
            for number in range(jobs):
                self.hold(gap.sample())
                Job(stops=ROUTES[number % MACHINES], is_rush=chance.sample() < RUSH)

    Source()
    env.run()
    return lost / jobs


def buffer(items):
    env = sim.Environment()
    shelf, making, using = sim.Store(capacity=ROOM), sim.Exponential(1.0), sim.Exponential(0.9)

    class Producer(sim.Component):
        def process(self):
            for _ in range(items):
                self.hold(making.sample())
                self.to_store(shelf, sim.Component())

    class Consumer(sim.Component):
        def process(self):
            for _ in range(items):
                self.from_store(shelf)
                self.hold(using.sample())

    Producer()
    Consumer()
    env.run()
    return env.now() / items
