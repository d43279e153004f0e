"""The GPSS entities. Each has one non-blocking core, which serves both kinds of puck."""
