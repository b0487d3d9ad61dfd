"""Background jobs. DBOS queues, runs and recovers their parts; our tables hold what clients see."""
