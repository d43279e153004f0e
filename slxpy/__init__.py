"""Discrete-event simulation in plain Python."""
