"""Reading the day, for screens and reports alike. Nothing here writes."""
