"""How people write dates and units."""
