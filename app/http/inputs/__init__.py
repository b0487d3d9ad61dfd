"""What a request brings: its body, its files and its query."""
