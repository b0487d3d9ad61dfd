"""One item at a time: its cycle and its best policy."""
