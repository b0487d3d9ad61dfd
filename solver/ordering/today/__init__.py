"""This morning's request, from its counts to the lines of its order sheet."""
