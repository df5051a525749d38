"""Saving flights, messages and requests."""
