"""A module for each parser. It has `SEEDS`, and a `check(data)` that raises only for a find."""
