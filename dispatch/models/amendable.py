from typing import Any

from django.db import models


class Amendable(models.Model):
    class Meta:
        abstract = True

    def amend(self, **values: Any) -> None:
        """Set and save these fields alone. For services, which hold the airport's lock."""
        for name, value in values.items():
            setattr(self, name, value)
        self.save(update_fields=values)


class Versioned(Amendable):
    """Counts its changes, so that a decision made on an older version can be refused."""

    version = models.PositiveIntegerField(default=0)

    class Meta:
        abstract = True

    def amend(self, **values: Any) -> None:
        super().amend(**values, version=self.version + 1)
