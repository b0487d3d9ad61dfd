"""Today's order: its gap to the optimum, its speed and its replay on real sales."""
