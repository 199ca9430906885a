"""The Tag text page: new text, tagged and explained as it is typed."""
