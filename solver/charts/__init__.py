"""How profit depends on facings and on width, and how stock falls."""
