"""Decides whose request is served, and when."""
