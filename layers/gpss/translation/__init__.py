"""From statements to blocks, operands and commands that are ready to run."""
