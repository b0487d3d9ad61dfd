"""Columns that no header has named. Each is judged by its cells: read, asked about, or harmless."""
