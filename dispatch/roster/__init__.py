"""Escorts and their hours: pages, REST routes, importers and services."""
