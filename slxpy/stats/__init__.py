"""Statistics that take constant memory however long the run."""
