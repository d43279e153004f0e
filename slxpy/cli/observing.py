"""The options of `slxpy run` that look on at a run. What they need is loaded on demand."""

from __future__ import annotations

import argparse
import math
import sys
from typing import Any

from slxpy.cli.settings import time, whole_number
from slxpy.kernel.errors import UsageError

_NEEDS = {
    "trace_format": ("trace",),
    "trace_puck": ("trace",),
    "trace_entity": ("trace",),
    "trace_from": ("trace",),
    "trace_to": ("trace",),
    "trace_marked": ("trace",),
    "layout": ("html", "live"),
    "playback_from": ("html",),
    "port": ("live",),
}


def _speed(text: str) -> float:
    try:
        speed = float(text)
    except ValueError:
        speed = math.nan
    if not speed > 0:
        raise argparse.ArgumentTypeError(f"must be simulated time a second, above 0, not {text!r}")
    return speed


def add_observing_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options for the trace, the page and the live view."""
    add = parser.add_argument_group("trace").add_argument
    add(
        "--trace",
        nargs="?",
        const="-",
        metavar="OUT",
        help="write what happens to this file, as JSON Lines if it ends in .jsonl; or print it",
    )
    add("--trace-format", choices=("text", "jsonl"), help="whatever the file's name")
    add("--trace-puck", action="append", metavar="NAME", help="only this puck; may be repeated")
    add("--trace-entity", action="append", metavar="NAME", help="only this entity; may be repeated")
    add("--trace-from", type=time, metavar="T", help="only from this time")
    add("--trace-to", type=time, metavar="T", help="only up to this time")
    add(
        "--trace-marked",
        action="store_const",
        const=True,
        help="only pucks that the model marks, as with a GPSS TRACE block",
    )
    add = parser.add_argument_group("page and animation").add_argument
    add("--html", metavar="OUT", help="write the report and its animation as one web page")
    add("--layout", metavar="FILE", help="a TOML or JSON file with each entity's [column, row]")
    add("--playback-from", type=time, metavar="T", help="in a long run, animate in full from here")
    add("--live", action="store_const", const=True, help="serve the page on loopback as it runs")
    add("--port", type=whole_number, metavar="N", help="of the live view; by default any free one")
    add("--pace", type=_speed, metavar="SPEED", help="let this much simulated time pass a second")


def check_for_experiment(options: argparse.Namespace) -> None:
    """Before an experiment: only its page can be had."""
    for name in ("trace", "live", "pace", *_NEEDS):
        if getattr(options, name) is not None:
            raise UsageError(
                f"--{name.replace('_', '-')} is for a single run: choose one with --replication N "
                "and one value for each --set"
            )


def observers_for(options: argparse.Namespace) -> list[Any]:
    """The observers that the options ask for."""
    for name, needed in _NEEDS.items():
        if getattr(options, name) is None or any(getattr(options, n) is not None for n in needed):
            continue
        if needed == ("trace",):
            options.trace = "-"  # a filter alone can mean only one thing
        else:
            flags = " or ".join(f"--{flag}" for flag in needed)
            raise UsageError(f"--{name.replace('_', '-')} is for {flags}: add that")
    if all(getattr(options, name) is None for name in ("trace", "html", "live", "pace")):
        return []
    from slxpy import observe

    observers: list[Any] = []
    if options.html is not None:
        start = options.playback_from or 0
        observers.append(observe.Page(options.html, layout=options.layout, playback_from=start))
    if options.live:
        observers.append(observe.Live(options.pace, port=options.port or 0, layout=options.layout))
    elif options.pace is not None:
        observers.append(observe.Pace(options.pace))
    if options.trace is not None:  # last, since it is the one that empties a file as it begins
        trace = observe.Trace(
            None if options.trace == "-" else options.trace,
            format=options.trace_format,
            pucks=options.trace_puck,
            entities=options.trace_entity,
            start=options.trace_from or 0,
            end=math.inf if options.trace_to is None else options.trace_to,
            marked=bool(options.trace_marked),
        )
        observers.append(trace)
    return observers


def linger(observers: list[Any], is_wanted: bool) -> None:
    """After the report: keep a live view up for as long as the person at the terminal wants."""
    for live in (observer for observer in observers if hasattr(observer, "url")):
        try:
            if sys.stdin is not None and sys.stdin.isatty() and live.url and is_wanted:
                print(f"The view is still at {live.url}; press Enter to end.", file=sys.stderr)
                sys.stdin.readline()
        except KeyboardInterrupt:
            pass
        finally:
            live.close()
