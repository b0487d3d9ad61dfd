"""An order sheet as JSON, rows, text and a workbook."""
