"""The data sets that can be downloaded: their files, addresses, checksums and citations."""

import difflib
import tomllib
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import Any

from spatialteach.errors import InputError

_HOST = "https://raw.githubusercontent.com"
_ALIASES = {"cdp": "cdp-2000"}


@dataclass(frozen=True)
class Original:
    """One file as its authors left it. ``path`` is its place in the cache and in any mirror."""

    path: str
    sha256: str
    url: str


@dataclass(frozen=True)
class DataSet:
    """A name that users can fetch, with every file that its converter reads."""

    name: str
    title: str
    cite: tuple[str, ...]
    originals: tuple[Original, ...]
    licence: str = ""
    brings: tuple[str, ...] = ()
    replaces_standin: bool = True


@cache
def catalogue() -> dict[str, DataSet]:
    """Every data set, by name."""
    text = resources.files(__package__).joinpath("catalogue.toml").read_text(encoding="utf-8")
    entries = tomllib.loads(text)
    return {
        name: DataSet(
            name,
            entry["title"],
            tuple(entry["cite"]),
            tuple(
                original
                for owner in (name, *entry.get("borrows", ()))
                for place in entries[owner]["at"]
                for original in _originals(owner, place)
            ),
            entry["licence"],
            tuple(entry.get("brings", ())),
            entry.get("replaces_standin", True),
        )
        for name, entry in entries.items()
    }


def resolve(name: str, known: Collection[str]) -> str:
    """The one of the ``known`` names that a user means, by an alias or in any letter case."""
    key = str(name).strip().lower()
    key = _ALIASES.get(key, key)
    if key not in known:
        close = difflib.get_close_matches(key, known, n=1, cutoff=0.5)
        hint = f" Did you mean {close[0]!r}?" if close else ""
        raise InputError(f"{name!r} is not one of the data sets {', '.join(known)}.{hint}")
    return key


def _originals(owner: str, place: dict[str, Any]) -> list[Original]:
    parts = (_HOST, place["repository"], place["commit"], place.get("folder"))
    folder = "/".join(part for part in parts if part)
    renamed = place.get("renamed", {})
    return [
        Original(f"{owner}/{file}", sha256, f"{folder}/{renamed.get(file, file)}")
        for file, sha256 in place["sha256"].items()
    ]
