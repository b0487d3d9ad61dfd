"""Each file format, whatever the result that it holds."""
