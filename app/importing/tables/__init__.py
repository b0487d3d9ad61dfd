"""Reads a table as people save it. `reader.read_table` is the way in; see docs/files.md."""
