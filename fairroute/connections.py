"""DATABASE_URL and REDIS_URL, checked before any library sees them.

No refusal quotes any part of a URL: where one is malformed, any part may be of its password.
"""

import os
from typing import Any
from urllib.parse import SplitResult, parse_qsl, unquote, urlencode, urlsplit

import dj_database_url
from django.core.exceptions import ImproperlyConfigured
from psycopg.pq import Conninfo

from fairroute import environment as env

FORMS = {
    "DATABASE_URL": "postgresql://USER:PASSWORD@HOST/NAME",
    "REDIS_URL": "redis://HOST:6379/0",
}
SCHEMES = {
    "DATABASE_URL": ("postgresql://", "postgres://"),
    "REDIS_URL": ("redis://", "rediss://"),
}
LONGEST_DATABASE_NAME = 63
# Django and psycopg take these besides libpq's own.
DRIVER_OPTIONS = {"assume_role", "isolation_level", "prepare_threshold", "server_side_binding"}
SSL_MODES = ("disable", "allow", "prefer", "require", "verify-ca", "verify-full")
CERTIFICATE_CHECKS = ("required", "optional", "none")
REDIS_FILES = ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile")
REDIS_OPTIONS = (
    *("ssl_cert_reqs", "ssl_check_hostname", *REDIS_FILES),
    *("ssl_ca_path", "ssl_ca_data", "ssl_password", "ssl_ciphers"),
    *("userid", "password", "credential_provider"),
)


def database() -> dict[str, Any]:
    """Django's settings for PostgreSQL. Where the URL has no password, libpq reads PGPASSWORD."""
    name = "DATABASE_URL"
    url = env.required(name, FORMS[name])
    _split(name, url)
    found: dict[str, Any] = dict(
        dj_database_url.parse(url, conn_max_age=600, conn_health_checks=True)
    )
    options = {
        "connect_timeout": 5,
        "tcp_user_timeout": 15_000,  # ms; a server that vanishes must not hang a worker
        **found.get("OPTIONS", {}),
    }
    known = DRIVER_OPTIONS | {option.keyword.decode() for option in Conninfo.get_defaults()}
    if not known.issuperset(options):
        raise _malformed(name, "has an option after its ? that PostgreSQL does not know")
    if not (found["NAME"] or "service" in options) or len(found["NAME"]) > LONGEST_DATABASE_NAME:
        raise _malformed(name, f"needs a database name of 1 to {LONGEST_DATABASE_NAME} characters")
    if options.get("sslmode", "prefer") not in SSL_MODES:
        raise ImproperlyConfigured(f"In {name}, set sslmode to one of {', '.join(SSL_MODES)}.")
    for option in ("connect_timeout", "tcp_user_timeout"):
        if not str(options[option]).isdecimal():
            raise ImproperlyConfigured(f"In {name}, set {option} to a whole number.")
    return found | {"OPTIONS": options}


def broker() -> str:
    """Celery's URL for Redis. It takes a semicolon to start another URL, to fall back on."""
    first, *others = env.required("REDIS_URL", FORMS["REDIS_URL"]).split(";")
    if not all(url.startswith(SCHEMES["REDIS_URL"]) for url in others):
        raise _malformed("REDIS_URL", "does not parse")
    return ";".join(map(_redis, (first, *others)))


def _redis(url: str) -> str:
    name = "REDIS_URL"
    parts = _split(name, url)
    number, options = parts.path.removeprefix("/"), dict(parse_qsl(parts.query))
    if number and not (number.isascii() and number.isdecimal()):
        raise _malformed(name, "must end in the number of a database")
    if not set(options) <= set(REDIS_OPTIONS):
        raise _malformed(name, f"has an option that is none of {', '.join(REDIS_OPTIONS)}")
    for option in REDIS_FILES:
        if option in options and not os.access(options[option], os.R_OK):
            raise ImproperlyConfigured(f"In {name}, {option} names no file that can be read.")
    if parts.scheme == "rediss" or "ssl_cert_reqs" in options:
        # Left to itself, Celery would accept any certificate.
        check = options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
        if check not in CERTIFICATE_CHECKS:
            raise ImproperlyConfigured(
                f"In {name}, set ssl_cert_reqs to one of {', '.join(CERTIFICATE_CHECKS)}."
            )
        options["ssl_cert_reqs"] = check
    return url.partition("?")[0] + (f"?{urlencode(options)}" if options else "")


def _split(name: str, url: str) -> SplitResult:
    if not url.startswith(SCHEMES[name]):
        raise ImproperlyConfigured(f"{name} must start with {' or '.join(SCHEMES[name])}.")
    try:
        parts = urlsplit(url)
        host, port = unquote(parts.hostname or ""), parts.port
        if not host.startswith("/"):  # the folder of a socket
            host.encode("idna")
    except ValueError:
        raise _malformed(name, "does not parse") from None
    # A raw / ? or # ends the host early: the password would be taken for a port and a name.
    cut_short = "#" in url or "@" in parts.path or ("@" in parts.query and not parts.path)
    if cut_short or port == 0 or " " in host or not unquote(url).isprintable():
        raise _malformed(name, "does not parse")
    return parts


def _malformed(name: str, fault: str) -> ImproperlyConfigured:
    return ImproperlyConfigured(
        f"{name} {fault}; write it as {FORMS[name]}, "
        "and percent-encode any special character in its password."
    )
