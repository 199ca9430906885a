"""A tokeniser that is learned from text whose words are known: a CRF over pieces of words."""
