"""What a sales history says of demand."""
