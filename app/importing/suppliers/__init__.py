"""A file with a row for each supplier, or with their JSON."""
