"""What the time of year does to demand: holidays, closures, the user's drivers and the season."""
