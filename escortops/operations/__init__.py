"""For whoever runs the server: backups, health and metrics."""
