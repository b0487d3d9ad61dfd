"""A plan as a picture of its shelves."""
