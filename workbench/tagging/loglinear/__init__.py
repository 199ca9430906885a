"""The CRF and the MEMM: their weights, their loss, and the optimisers that train them."""
