"""Faster ways past the ORM, kept only where a benchmark shows the gain."""
