"""The freshshelf service and command. Its routes and flags are public; its Python names are not."""
