from slxpy import Stream, activate, advance
from slxpy.layers.gpss import Queue, Storage

WAIT = "queues.line.mean_time"

BANK_FILE = """
import os
from pathlib import Path

from bank_rules import service_time
from slxpy import Stream, activate, advance
from slxpy.layers.gpss import Queue, Storage

def main(tellers: int = 1, limit: float = 2):
    counter, line = Storage("counter", tellers), Queue("line")
    gap = float(Path(__file__).with_name("gap.txt").read_text())
    print("chatter")
    assert Stream("luck").random() < limit, "unlucky"

    def customer(service):
        with line:
            counter.enter()
        advance(service)
        counter.leave()

    while True:
        advance(Stream("arrivals").exponential(gap))
        activate(customer, service_time())
"""
RULES_FILE = """
from slxpy import Stream

def service_time():
    return Stream("service").exponential(0.5)
"""


def write_bank(command):
    command.write("bank_rules.py", RULES_FILE)
    command.write("gap.txt", "1")
    return command.write("bank.py", BANK_FILE)


def bank(tellers=1, load=0.5, crowd=0):
    counter, line = Storage("counter", tellers), Queue("line")

    def customer(service):
        with line:
            counter.enter()
        advance(service)
        counter.leave()

    for _ in range(crowd):
        activate(customer, load)
    while True:
        advance(Stream("arrivals").exponential(1))
        activate(customer, Stream("service").exponential(load))


def uniform(shift=0):
    return Stream("u").random() + shift


def documents(replications):
    return [result.to_dict() for result in replications.results]
