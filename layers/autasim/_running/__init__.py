"""What an assembled program runs on: nodes, items and their data."""
