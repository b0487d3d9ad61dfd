"""The database, on SQLite or PostgreSQL: connections, tables, migrations and the disk guard."""
