"""The lowest room: errors, and what every other room may need."""
