"""For the server's operator: backups, health and metrics."""
