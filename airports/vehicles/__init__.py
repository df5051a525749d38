"""Vehicles and their kinds."""
