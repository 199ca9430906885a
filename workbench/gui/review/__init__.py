"""The Review page: gold that is probably wrong, and where a colleague disagrees."""
