"""What a row means in any kind of table: its item, store, measure and money, or a total."""
