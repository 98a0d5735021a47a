"""Chromium, logged in to a Home Assistant."""

import json
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from playwright.sync_api import Page, sync_playwright

from .homeassistant import HomeAssistant
from .wait import TIMEOUT


@contextmanager
def logged_in_page(hass: HomeAssistant, **options: Any) -> Iterator[Page]:
    """A blank page, on which `goto("/lovelace/0")` needs no login.

    `options` go to Playwright's `new_context`: `viewport`, `color_scheme`, `reduced_motion`...
    """
    chromium = shutil.which("chromium")
    assert chromium, "chromium is not installed; `scripts/test homeassistant` installs it"
    expires = (time.time() + hass.tokens["expires_in"]) * 1000
    tokens = {**hass.tokens, "hassUrl": hass.url, "clientId": hass.client_id, "expires": expires}
    storage = [{"name": "hassTokens", "value": json.dumps(tokens)}]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        context = browser.new_context(
            base_url=hass.url,
            storage_state={
                "cookies": [],
                "origins": [{"origin": hass.url, "localStorage": storage}],
            },
            service_workers="block",  # the frontend's own reloads the page when it takes over
            **options,
        )
        context.set_default_timeout(2 * TIMEOUT * 1000)
        try:
            yield context.new_page()
        finally:
            browser.close()


def record_errors(page: Page) -> list[str]:
    """A list that grows with the page's console errors and uncaught exceptions."""
    errors: list[str] = []
    page.on("console", lambda line: errors.append(line.text) if line.type == "error" else None)
    page.on("pageerror", lambda error: errors.append(str(error)))
    return errors
