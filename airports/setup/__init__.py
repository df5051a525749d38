"""Creating an airport, and changing its settings, standard and service codes."""
