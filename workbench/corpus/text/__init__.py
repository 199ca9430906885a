"""Raw text: splitting it into sentences and tokens, folding case, and matching phrases."""
