"""Results out: CSV, workbooks, text and pictures."""
