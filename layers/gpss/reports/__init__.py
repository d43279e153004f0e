"""A model's figures, as data and in each system's own layout."""
