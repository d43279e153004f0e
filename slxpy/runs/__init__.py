"""One run of one model: loading it, running it, and its result."""
