"""Whom a request comes from, when a proxy may stand between."""

from ipaddress import IPv4Address, IPv6Address, ip_address
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str | None:
    """The address by which wrong passwords are counted.

    Each proxy adds its own caller to the end of X-Forwarded-For, and the sender can write all that
    comes before. So it is read backwards, and only for as long as a trusted proxy is speaking.
    """
    caller = _address(request.META.get("REMOTE_ADDR", ""))
    if caller is None:
        return None
    for entry in reversed(request.META.get("HTTP_X_FORWARDED_FOR", "").split(",")):
        trusted = any(caller in network for network in settings.TRUSTED_PROXIES)
        if not trusted or (earlier := _address(entry.strip())) is None:
            break
        caller = earlier
    if isinstance(caller, IPv6Address):  # one machine can use any address of its /64
        return str(IPv6Address(int(caller) >> 64 << 64))
    return str(caller)


def _address(written: str) -> IPv4Address | IPv6Address | None:
    try:
        has_port = written.startswith("[") or written.count(":") == 1
        found = ip_address((urlsplit(f"//{written}").hostname or "") if has_port else written)
    except ValueError:
        return None
    return getattr(found, "ipv4_mapped", None) or found
