"""From a file as it was saved to statements with parsed operands. Nothing here runs a model."""
