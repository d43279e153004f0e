"""Random numbers: independent streams, and the distributions drawn from them."""
