"""Walker's alias table, as GPSS World builds it for a function of a random number."""

from __future__ import annotations


def alias_table(probabilities: list[float]) -> tuple[list[float], list[int]]:
    """For each cell, the share that is its own, and the cell that takes the rest."""
    count = len(probabilities)
    shares = [count * probability for probability in probabilities]
    aliases = list(range(count))
    needy = [cell for cell in reversed(range(count)) if shares[cell] < 1]
    donors = [cell for cell in reversed(range(count)) if shares[cell] > 1]
    while needy and donors:
        cell, donor = needy.pop(), donors[-1]
        aliases[cell] = donor
        shares[donor] -= 1 - shares[cell]
        if shares[donor] <= 1:
            donors.pop()
        if shares[donor] < 1:
            needy.append(donor)
    return shares, aliases
