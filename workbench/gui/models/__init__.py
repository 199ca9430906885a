"""The Models page: how each model was trained, how good it is, and what it learned."""
