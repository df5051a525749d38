"""How a write is made: locks, time limits, batches, and what runs after the commit."""
