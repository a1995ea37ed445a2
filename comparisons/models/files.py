"""Files live in the database: they are stored in the same transaction as what they belong to."""

import hashlib
from typing import Self

from django.db import models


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
