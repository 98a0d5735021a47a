"""Makes the frontend load the dashboard card."""

import asyncio
import hashlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Final

from homeassistant.components import frontend
from homeassistant.components.http.server import StaticPathConfig
from homeassistant.components.lovelace.const import LOVELACE_DATA
from homeassistant.components.lovelace.resources import ResourceStorageCollection
from homeassistant.core import HomeAssistant
from homeassistant.util.hass_dict import HassKey

from .const import DOMAIN

FOLDER: Final = Path(__file__).parent / "www"
URL_PREFIX: Final = f"/{DOMAIN}_card/"


@dataclass(slots=True)
class _Card:
    url: str
    is_extra_module: bool = False
    # Entries are set up at the same time, and must not each add a resource.
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)


_CARD: Final[HassKey[_Card]] = HassKey(f"{DOMAIN}_card")


async def async_serve_card(hass: HomeAssistant) -> None:
    """The folder's address holds a digest, so browsers can cache modules and never mix releases."""
    folder_url = URL_PREFIX + await hass.async_add_executor_job(_digest)
    await hass.http.async_register_static_paths([StaticPathConfig(folder_url, str(FOLDER))])
    hass.data[_CARD] = _Card(f"{folder_url}/card.js")


def _digest() -> str:
    content = b"".join(path.read_bytes() for path in sorted(FOLDER.glob("*.js")))
    return hashlib.blake2s(content, digest_size=6).hexdigest()


async def async_register_card(hass: HomeAssistant) -> None:
    """Prefer a dashboard resource: an extra module races the frontend's start, and can be lost."""
    card = hass.data[_CARD]
    async with card.lock:
        if resources := await _async_stored_resources(hass):
            ours = _our_resources(resources)
            if not ours:
                await resources.async_create_item({"res_type": "module", "url": card.url})
            for resource_id, url in ours.items():
                if url != card.url:
                    await resources.async_update_item(resource_id, {"url": card.url})
        elif frontend.DOMAIN in hass.config.components:
            frontend.add_extra_js_url(hass, card.url)
            card.is_extra_module = True


async def async_unregister_card(hass: HomeAssistant) -> None:
    if resources := await _async_stored_resources(hass):
        for resource_id in _our_resources(resources):
            await resources.async_delete_item(resource_id)
    # A disabled entry can be removed without the integration ever having been set up.
    if (card := hass.data.get(_CARD)) and card.is_extra_module:
        frontend.remove_extra_js_url(hass, card.url)
        card.is_extra_module = False


async def _async_stored_resources(hass: HomeAssistant) -> ResourceStorageCollection | None:
    """None where the resources are kept in YAML."""
    lovelace = hass.data.get(LOVELACE_DATA)
    if not lovelace or not isinstance(lovelace.resources, ResourceStorageCollection):
        return None
    # The collection loads on first use, and looks empty until then.
    await lovelace.resources.async_get_info()
    return lovelace.resources


def _our_resources(resources: ResourceStorageCollection) -> dict[str, str]:
    items = resources.async_items()
    return {item["id"]: item["url"] for item in items if item["url"].startswith(URL_PREFIX)}
