"""Pretrained encoders, which give each token a vector: finding, downloading and running them."""
