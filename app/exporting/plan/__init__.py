"""A plan as JSON, rows, text, a workbook and a picture."""
