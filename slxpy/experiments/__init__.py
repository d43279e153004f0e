"""From one run to an answer: stopping rules, restart, replications and scenarios."""
