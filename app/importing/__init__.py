"""Users' files in: JSON, item tables and histories."""
