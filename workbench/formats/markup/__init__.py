"""XML, and text with inline tags in angle brackets."""
