"""Plays a plan through random days."""
