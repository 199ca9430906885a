"""JSON Lines of tokens and tags: ours, and Hugging Face's."""
