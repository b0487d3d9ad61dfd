"""One item at a time: its cycle, its best policy, and the table of those."""
