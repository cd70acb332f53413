"""A page of Chromium that notes its errors, and cannot leave the machine."""

import shutil
from typing import Any
from urllib.parse import urlsplit

from playwright.sync_api import Browser, Page, Playwright, Route

from tests.harness.processes import PATIENCE_SECONDS

QUIET = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)


def chromium_path() -> str | None:
    return shutil.which("chromium") or shutil.which("chromium-browser")


def launch(playwright: Playwright) -> Browser:
    return playwright.chromium.launch(executable_path=chromium_path(), args=QUIET)


def watched_page(browser: Browser, faults: list[str], **options: Any) -> Page:
    """Console errors, uncaught exceptions and requests off the machine are added to `faults`."""

    def leaves_the_machine(url: str) -> bool:
        return urlsplit(url).hostname not in (None, "127.0.0.1", "localhost")

    def refuse(route: Route) -> None:
        faults.append(f"request off the machine: {route.request.url}")
        route.abort()

    usual: dict[str, Any] = {"viewport": {"width": 1280, "height": 900}}
    context = browser.new_context(**usual | options)
    context.set_default_timeout(PATIENCE_SECONDS * 1000 / 2)
    context.route(leaves_the_machine, refuse)
    context.on("weberror", lambda error: faults.append(f"exception: {error.error}"))
    context.on(
        "console",
        lambda said: faults.append(f"console: {said.text}") if said.type == "error" else None,
    )
    return context.new_page()
