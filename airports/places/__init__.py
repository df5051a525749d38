"""Lounges, stands and zones: the parts of a layout that have pages of their own."""
