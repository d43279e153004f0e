"""A dialect for factories: stations, routes, shifts and breakdowns. plant.py does the work."""

import ast

import plant

from slxpy.statements import expand, fresh, own, refuse, statement

__all__ = []  # a model needs only the statements
__uses__ = ["slxpy.layers.gpss"]  # for `arrivals`

DURATION = "{ minutes | hours | days }"


def _name(name):
    if not name.isidentifier():
        refuse("a name is one word, such as `lathe` or `paint_shop`", at=name)
    return repr(name.replace("_", " "))


def _minutes(amount, hours, days):
    return f"{amount} * {plant.DAY}" if days else f"{amount} * {plant.HOUR}" if hours else amount


@statement("station #name [@with #machines { machine | machines }]")
def station(name, machines):
    expand(f"{name} = {own(plant)}.Station({_name(name)}, {machines or 1})")


@statement("shift #start to #end at #stations,...")
def shift(start, end, stations):
    for hour in (start, end):
        if isinstance(hour.node, ast.Constant) and not 0 <= hour.node.value <= 24:
            refuse("a shift starts and ends at an hour from 0 to 24", at=hour)
    for each in stations:
        expand(f"{each}.add_shift({start}, {end})")


@statement("breakdowns at #station every #up hours @for #down minutes")
def breakdowns(station, up, down):
    expand(f"{station}.add_breakdowns({up} * {plant.HOUR}, {down})")


@statement("route #name: #steps")
def route(name, steps):
    function = fresh("steps")
    expand(f"""
        def {function}():
            {steps}
        {name} = {own(plant)}.Route({_name(name)}, {function})
    """)


@statement("visit #station @for #shortest [to #longest] minutes")
def visit(station, shortest, longest):
    expand(f"{station}.visit({shortest}, {longest})")


@statement(f"order #part every #gap {DURATION}")
def order(part, gap, hours, days):
    mean = _minutes(gap, hours, days)
    expand(f"arrivals {part}.make_one every {part}.orders.exponential({mean})")


@statement(f"operate @for #time {DURATION}")
def operate(time, hours, days):
    expand(f"advance {_minutes(time, hours, days)}")
