"""The `slxpy` command."""
