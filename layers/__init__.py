"""Languages and dialects built on the kernel."""
