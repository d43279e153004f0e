"""The vendors' random number generators, and the distributions drawn from them."""
