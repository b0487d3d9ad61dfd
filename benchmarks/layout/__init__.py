"""The shelf plan: its speed, its searches and the display rules."""
