"""The statements that are always in use."""
