"""Files live in the database: they are stored in the same transaction as what they belong to."""

import hashlib
import uuid
from typing import Self

from django.db import models

from comparisons import clock


class StoredFile(models.Model):
    sha256 = models.CharField(max_length=64, primary_key=True)
    data = models.BinaryField()

    def __str__(self) -> str:
        return self.sha256

    @classmethod
    def keep(cls, data: bytes) -> Self:
        stored = cls(sha256=hashlib.sha256(data).hexdigest(), data=data)
        cls._default_manager.bulk_create([stored], ignore_conflicts=True)
        return stored

    def read(self) -> bytes:
        return bytes(self.data)


class HeldFile(models.Model):
    """Chosen on a form that came back with an error. Only that person's next try can use it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    owner = models.ForeignKey("User", models.CASCADE, related_name="held_files")
    page = models.TextField()  # the form's path
    name = models.CharField(max_length=255)
    data = models.BinaryField()
    held_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name
