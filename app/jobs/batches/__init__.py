"""Many stores in one request: as JSON Lines in, and JSON Lines out."""
