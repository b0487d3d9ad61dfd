"""One item's day: deliveries, shoppers and expiry. docs/ordering.md has the model."""
