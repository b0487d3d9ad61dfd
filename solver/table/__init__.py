"""From a problem to its profit table: every valid way to stock each item."""
