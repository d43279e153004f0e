"""The clock, pucks, conditions, objects and sets. Private: import from `slxpy`."""
