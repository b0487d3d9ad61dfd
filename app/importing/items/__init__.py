"""An item table as items."""
