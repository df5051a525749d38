"""Facts about flights that need no database: numbers, airlines, other airports."""
