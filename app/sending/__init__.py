"""The client of `freshshelf batch`: many stores to a running service, and their results back."""
