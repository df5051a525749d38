"""Which stored flight a message or an update means, and what it says of it."""
