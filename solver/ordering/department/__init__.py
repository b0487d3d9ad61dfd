"""A whole department as arrays: its terms, its demand, its deliveries and its orders."""
