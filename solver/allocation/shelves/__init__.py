"""The exact method where one price is not enough: several shelves, or a cap on changes."""
