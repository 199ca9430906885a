"""Training, keeping and scoring models, and suggesting and explaining with them."""
