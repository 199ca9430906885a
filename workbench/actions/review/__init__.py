"""Finding what needs a person's attention: active learning, suspects and adjudication."""
