"""GPSS's two schedulers as the manuals tell them: plain lists, and every waiter tried every time.

A program is a list of `(verb, *operands)`, with blocks numbered from 0.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass

CAPACITY, MODULUS = 3, 9973
STATUS_CHANGES = {"SEIZE", "RELEASE", "ENTER", "LEAVE", "LOGIC", "PRIORITY"}


@dataclass(eq=False)
class Transaction:
    number: int
    priority: int
    next: int
    block: int | None = None
    first_refused: int = 0  # at the block that it is trying


class Model:
    def __init__(self, program):
        self.program, self.totals = program, [0] * len(program)
        self.now = self.made = self.log = 0
        self.current, self.future, self.chain = [], [], []
        self.state = Counter()  # of each entity, by its name
        self.is_over = self.status_changed = False
        for at, (verb, *_) in enumerate(program):
            if verb == "GENERATE":
                self.generate(at)

    def generate(self, at):
        self.made += 1
        _, gap, priority = self.program[at]
        self.future.append((self.now + gap, Transaction(self.made, priority, at)))

    def put_behind_peers(self, transaction):
        self.current.append(transaction)
        self.current.sort(key=lambda each: -each.priority)

    def run(self):
        while not self.is_over:
            self.now = min(due for due, _ in self.future)
            for due, transaction in self.future:
                if due == self.now:
                    self.put_behind_peers(transaction)
            self.future = [(due, each) for due, each in self.future if due > self.now]
            self.move_all()
        return self.totals, self.log

    def admits(self, at, transaction):
        match self.program[at]:
            case ("SEIZE" | "GATE NU" | "GATE LR", name):
                return not self.state[name]
            case ("ENTER", name, units):
                return self.state[name] + units <= CAPACITY
            case ("TEST", name, most):
                return self.state[name] <= (transaction.number % 3 if most is None else most)
        return True

    def change(self, name, value):
        self.state[name] = value

    def enter(self, transaction, at):
        transaction.block, transaction.next, transaction.first_refused = at, at + 1, 0
        self.totals[at] += 1

    def act(self, transaction):
        """Do the work of the block that it has entered. Return whether it is still current."""
        block = self.program[transaction.block]
        self.status_changed |= block[0] in STATUS_CHANGES
        match block:
            case ("SEIZE" | "QUEUE", name):
                self.change(name, self.state[name] + 1)
            case ("RELEASE" | "DEPART", name):
                self.change(name, self.state[name] - 1)
            case ("ENTER" | "LEAVE" as verb, name, units):
                self.change(name, self.state[name] + (units if verb == "ENTER" else -units))
            case ("LOGIC" | "SAVEVALUE", name, value):
                self.change(name, value)
            case ("LOG",):
                self.log = (self.log * 31 + transaction.number + self.now) % MODULUS
            case ("TRANSFER", to):
                transaction.next = to
            case ("PRIORITY", priority):
                transaction.priority = priority
                self.current.remove(transaction)
                self.requeue(transaction)
            case ("UNLINK", to) if self.chain:
                self.chain[0].next = to
                self.put_behind_peers(self.chain.pop(0))
                self.status_changed = True
            case ("ADVANCE", time) if time:
                self.current.remove(transaction)
                self.future.append((self.now + time, transaction))
                return False
            case ("LINK",):
                self.current.remove(transaction)
                self.chain.append(transaction)
                return False
            case ("TERMINATE", count):
                self.current.remove(transaction)
                self.is_over = bool(count)
                return False
        return True

    def choices(self, transaction):
        """The blocks that it may enter next, in the order of trying."""
        if transaction.block is not None and self.program[transaction.block][0] == "BOTH":
            return self.program[transaction.block][1:]
        return [transaction.next]

    def choose(self, transaction):
        return next((at for at in self.choices(transaction) if self.admits(at, transaction)), None)


class Scanning(Model):
    """GPSS V and H."""

    requeue = Model.put_behind_peers

    def move_all(self):
        untried = list(self.current)
        while untried and not self.is_over:
            self.status_changed = False
            self.move(untried.pop(0))
            if self.status_changed:
                untried = list(self.current)

    def move(self, transaction):
        while (at := self.choose(transaction)) is not None:
            left = transaction.block
            self.enter(transaction, at)
            if left is not None and self.program[left][0] == "GENERATE":
                self.generate(left)
            if self.program[at][0] == "BUFFER":
                self.status_changed = True
                return
            if not self.act(transaction):
                return


class Chained(Model):
    """GPSS World."""

    def __init__(self, program):
        super().__init__(program)
        self.delayed, self.retrying, self.refusals = defaultdict(list), [], 0

    def move_all(self):
        while self.current and not self.is_over:
            transaction = self.current[0]
            at = self.choose(transaction)
            if at is None:
                self.refuse(self.current.pop(0))
                continue
            self.enter(transaction, at)
            if self.program[at][0] == "GENERATE":
                self.generate(at)
            elif self.program[at][0] == "BUFFER":
                self.put_behind_peers(self.current.pop(0))
            self.act(transaction)

    def requeue(self, transaction):
        self.current.insert(0, transaction)
        self.current.sort(key=lambda each: -each.priority)

    def refuse(self, transaction):
        blocks = [self.program[at] for at in self.choices(transaction)]
        if len(blocks) == 1 and blocks[0][0] in ("SEIZE", "ENTER"):
            self.delayed[blocks[0][1]].append(transaction)
        else:
            self.refusals += 1
            transaction.first_refused = transaction.first_refused or self.refusals
            self.retrying.append((transaction, {block[1] for block in blocks}))
            self.retrying.sort(key=lambda pair: pair[0].first_refused)

    def change(self, name, value):
        if value == self.state[name] and name == "DOOR":  # a switch that is left as it was
            return
        self.state[name] = value
        for waiter, read in self.retrying:
            if name in read:
                self.put_behind_peers(waiter)
        self.retrying = [(waiter, read) for waiter, read in self.retrying if name not in read]
        for waiter in sorted(self.delayed[name], key=lambda each: -each.priority):
            if self.admits(waiter.next, waiter):
                self.delayed[name].remove(waiter)
                self.enter(waiter, waiter.next)
                self.state[name] += [*self.program[waiter.block][2:], 1][0]
                self.put_behind_peers(waiter)
