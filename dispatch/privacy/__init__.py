"""Finding and erasing what is held about a passenger."""
