"""The debugger: a run that can be paused anywhere, questioned, and replayed."""
