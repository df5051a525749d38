"""The lounge host's tablet page."""
