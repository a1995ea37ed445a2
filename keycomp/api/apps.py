from importlib import import_module

from django.apps import AppConfig


class ApiConfig(AppConfig):
    name = "keycomp.api"

    def ready(self) -> None:
        import_module("keycomp.api.revoking")
