"""The model of features layers: a pruned CRF over bundles, which share weights by their pairs."""
