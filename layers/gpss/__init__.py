"""GPSS entities for Python models."""
