"""Real days: today's order, a plan played through random days, and the replay of a history."""
