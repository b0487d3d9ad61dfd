"""The service: reading files, load, memory and faults."""
