"""From bytes to text: files, pipes, encodings and JSON records."""
