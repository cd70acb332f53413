"""Network addresses."""

import re
from collections.abc import Mapping
from ipaddress import IPv4Address, IPv6Address, ip_address


def parsed(address: str) -> IPv4Address | IPv6Address | None:
    """An IPv4 address is the same one when it is written as ::ffff:a.b.c.d."""
    try:
        found = ip_address(address)
    except ValueError:
        return None
    return getattr(found, "ipv4_mapped", None) or found


def is_loopback(address: str) -> bool:
    found = parsed(address)
    return found.is_loopback if found else address == "localhost"


def client_address(request: Mapping[str, str]) -> str:
    """Who sent a WSGI request, in one spelling however a proxy wrote it.

    From X-Forwarded-For, waitress makes a port of the a.b.c.d in ::ffff:a.b.c.d, and leaves the
    port on [::1]:80.
    """
    address, port = request.get("REMOTE_ADDR", ""), str(request.get("REMOTE_PORT", ""))
    if "." in port:
        address = f"{address}:{port}"
    elif with_port := re.fullmatch(r"\[(.*)\]:\d+", address):
        address = with_port[1]
    return str(parsed(address) or address)


def as_seen_from(host: str, peer: str) -> str:
    """How a server that listens at `host` spells this peer's address."""
    found = parsed(peer)
    if isinstance(found, IPv4Address) and ":" in host:
        return f"::ffff:{found}"
    return str(found or peer)
