"""A tokeniser that is learned from text whose words are known. It is a CRF over pieces of words."""
