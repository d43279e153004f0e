"""The state at a time, from a trace alone. It shares no code with the page."""

from collections import Counter


def stations_at(records, time):
    contents, waits = {}, {}
    for record in records:
        if record["time"] > time:
            break
        if record["event"] == "create":
            contents[record["entity"]] = record.get("content", record.get("value"))
        elif "units" in record:
            contents[record["entity"]] += record["units"]
        if record["event"] == "wait" and "entity" in record:
            waits[record["id"]] = record["entity"]
        elif record["event"] not in ("suspend", "restore"):
            waits.pop(record.get("id"), None)
    waiting = Counter(waits.values())
    return {name: (content, waiting[name]) for name, content in contents.items()}


def blocks_at(records, time, count):
    totals, places = Counter(), {}
    for record in records:
        if record["time"] > time:
            break
        if record["event"] == "block":
            totals[record["block"]] += record.get("counted", True)
            places[record["id"]] = record["block"]
        elif record["event"] == "reset":
            totals = Counter(places.values())
        elif record["event"] == "end":
            places.pop(record["id"], None)
    current = Counter(places.values())
    return [(totals[number], current[number]) for number in range(1, count + 1)]
