from django.db import models


class Uptime(models.Model):
    """One row: the latest period in which phones and boards could reach the server."""

    since = models.DateTimeField()
    until = models.DateTimeField()

    def __str__(self) -> str:
        return f"Reached since {self.since:%Y-%m-%d %H:%M:%S} UTC"
