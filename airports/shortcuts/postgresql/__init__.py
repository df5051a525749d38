"""A database backend: Django's own for PostgreSQL, reading times faster."""
