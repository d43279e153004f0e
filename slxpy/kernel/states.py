"""What a puck is doing. Suspension is counted apart, since it can befall a puck in any state."""

READY = 0  # has a turn in this instant
MOVING = 1
SCHEDULED = 2  # has a turn at a known time
WAITING = 3  # until reactivated
WATCHING = 4  # until its condition holds
IN_LINE = 5  # until an entity serves it
DRAINING = 6  # until nothing else can move
DONE = 7
