"""The profit of a plan that someone else made, and the rules that it breaks."""
