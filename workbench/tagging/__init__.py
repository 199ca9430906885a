"""The models: features, the lattice, training and explanations. Arrays in, arrays out."""
