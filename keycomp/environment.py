"""Reading settings from the environment, as people write them.

A value is taken letter for letter (django-environ would read `$abc` as another variable's name),
and an empty one counts as not set. A message never quotes a value, which may hold a password.
"""

import os
import re
from collections.abc import Callable
from ipaddress import IPv4Network, IPv6Network, ip_network
from typing import Any, TypeVar
from urllib.parse import parse_qs, quote, urlsplit

from django.core.exceptions import ImproperlyConfigured
from environ import Env

T = TypeVar("T")

_QUERY = re.compile(r"/[^/?]*\?\w+=")


class BadSetting(ImproperlyConfigured):
    pass


def text(name: str, default: str = "") -> str:
    return os.environ.get(name) or default


def flag(name: str) -> bool:
    return bool(Env.parse_value(text(name, "false"), bool))


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def number(name: str, default: int) -> int:
    return _read(name, "a whole number", lambda: int(text(name, str(default))))


def networks(name: str) -> list[IPv4Network | IPv6Network]:
    form = "numeric addresses such as 127.0.0.1 or 10.1.2.0/24, separated by commas"
    return _read(name, form, lambda: [ip_network(word, strict=False) for word in words(name)])


def site_url(name: str, default: str) -> str:
    def read() -> str:
        url = urlsplit(text(name, default).strip().rstrip("/"))
        if url.scheme not in ("http", "https") or not url.hostname or url.port == 0:
            raise ValueError
        if url.path or url.query or url.fragment or url.username:
            raise BadSetting(
                f"{name} must be a host name with no path, such as https://keycomp.example.org. "
                "KeyComp cannot be served from a folder of another site."
            )
        return url.geturl()

    return _read(name, "an address such as https://keycomp.example.org", read)


def database(name: str) -> dict[str, Any]:
    def read() -> dict[str, Any]:
        found = Env.db_url_config(_service_url(name))
        if "." not in found.get("ENGINE", ""):
            raise ValueError
        return dict(found)

    return _read(name, "an address such as postgres://user:password@host/name", read)


def mail(name: str) -> dict[str, Any]:
    form = "an address such as smtp+tls://user:password@host:587"
    return _read(name, form, lambda: dict(Env.email_url_config(_service_url(name))))


def redis_url(name: str) -> str:
    def read() -> str:
        url = _service_url(name)
        parts = urlsplit(url)
        if url and (not parts.scheme or parts.port == 0):
            raise ValueError
        if parts.scheme != "rediss":
            return url
        # Celery checks no certificate unless told to. It is told here, since any `ssl_` option in
        # the address makes it ignore `broker_use_ssl`.
        given = parse_qs(parts.query)
        wanted = {"ssl_cert_reqs": "required", "ssl_check_hostname": "true"}
        if given.get("ssl_cert_reqs", [""])[-1] in ("none", "CERT_NONE"):
            return url
        added = [f"{key}={value}" for key, value in wanted.items() if key not in given]
        return parts._replace(query="&".join(filter(None, [parts.query, *added]))).geturl()

    return _read(name, "an address such as redis://host/0", read)


def _service_url(name: str) -> str:
    """With the signs in its user and password escaped, unless they already are."""
    url = text(name).strip()
    scheme, _, rest = url.partition("://")
    query = _QUERY.search(rest)
    end = rest.rfind("@", 0, query.start() if query else None)
    if end < 0 or rest.startswith("/"):  # nobody signs in, or it is a file's path
        return url
    return f"{scheme}://{quote(rest[:end], safe='%:')}{rest[end:]}"


def _read(name: str, form: str, read: Callable[[], T]) -> T:
    try:
        return read()
    except BadSetting:
        raise
    except (ValueError, ImproperlyConfigured):
        raise BadSetting(f"{name} must be {form}.") from None
