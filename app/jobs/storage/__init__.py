"""Jobs in the database: their records, their parts, and the parts' places in the queue."""
