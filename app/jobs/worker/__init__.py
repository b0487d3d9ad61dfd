"""The worker, which takes parts from the queue and runs them."""
