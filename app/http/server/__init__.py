"""Connections, and the log and metrics of each request."""
