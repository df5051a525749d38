"""Values that the settings read or check at start-up."""
