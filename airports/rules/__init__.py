"""Walks, place names, limits and service standards. No Django."""
