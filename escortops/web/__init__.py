"""The web server, and what it does around Django."""
