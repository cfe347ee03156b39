"""Bring one original file into the cache, from its own address or a mirror, and check it."""

import logging
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote, urlsplit
from urllib.request import url2pathname

import pooch
import requests

from spatialteach.datasets.catalogue import Original
from spatialteach.errors import InputError

Mirror = Path | str
"""A folder, or the address of one on a web server, laid out like the cache's ``originals``."""

_PAUSES = (1.0, 3.0)  # seconds before the second and the third try
_TIMEOUT = 30.0  # seconds of silence after which a try is given up
_BUSY = (408, 429)  # the only refusals that are worth another try


class DownloadError(Exception):
    """A file could not be had. The message names the file, the place and the cause."""


def parse_mirror(mirror: str | Path) -> Mirror:
    """Tell a folder from a web address, and refuse what is neither."""
    text = str(mirror).strip()
    if "://" in text:
        try:
            address = urlsplit(text)
        except ValueError as error:
            raise InputError(f"The mirror {text!r} is not a valid address: {error}.") from None
        if address.scheme in ("http", "https") and address.hostname:
            return text.rstrip("/")
        if address.scheme != "file":
            raise InputError(f"The mirror {text!r} must be a folder, or an http or https address.")
        text = url2pathname(address.path)
    folder = Path(text).expanduser()
    if not text or not folder.is_dir():
        raise InputError(
            f"The mirror {text!r} is not a folder. A web address starts with http:// or https://."
        )
    return folder


def download(
    original: Original, folder: Path, mirror: Mirror | None, say: Callable[[str], None]
) -> None:
    """Make sure that ``folder / original.path`` is there and has the right checksum.

    A good copy is kept, so a fetch that was interrupted goes on from the file where it stopped.
    A mirror is the only place tried: there is no falling back on the file's own address.
    """
    if isinstance(mirror, Path):
        place, transfer, pauses = str(mirror / original.path), _copy, []
    else:
        place = original.url if mirror is None else f"{mirror}/{quote(original.path)}"
        transfer, pauses = _get, list(_PAUSES)
    target = folder / original.path
    target.parent.mkdir(parents=True, exist_ok=True)
    while True:
        try:
            # pooch writes to a temporary file, and renames it only once the checksum is right.
            with _quiet_pooch():
                pooch.retrieve(
                    place, f"sha256:{original.sha256}", target.name, target.parent, None, transfer
                )
            return
        except (OSError, ValueError) as error:
            cause, passing = _diagnose(error)
            if not (passing and pauses):
                raise DownloadError(f"{original.path}: {cause} ({place})") from error
            say(f"{original.path}: {cause}; trying again")
            time.sleep(pauses.pop(0))


def _copy(place: str, output: str, _: object) -> None:
    shutil.copyfile(place, output)


def _get(place: str, output: str, _: object) -> None:
    pooch.HTTPDownloader(chunk_size=2**16, timeout=_TIMEOUT)(place, output, None)


def _diagnose(error: OSError | ValueError) -> tuple[str, bool]:
    """The cause in a user's words, and whether another try could help."""
    match error:
        case requests.HTTPError(response=requests.Response(status_code=status)):
            return f"the server answered {status}", status >= 500 or status in _BUSY
        case requests.Timeout():
            return "the server did not answer in time", True
        case requests.exceptions.SSLError():
            return "no secure connection could be made; check the server's certificate", False
        case requests.ConnectionError() | requests.exceptions.ChunkedEncodingError():
            return "the connection failed or was dropped", True
        case FileNotFoundError():
            return "there is no such file", False
        case OSError():
            return error.strerror or str(error), False
        case _:
            return "the checksum is wrong, so the file is damaged or has changed", True


@contextmanager
def _quiet_pooch() -> Iterator[None]:
    """Keep pooch's line for each file from breaking up the progress bar."""

    def serious(record: logging.LogRecord) -> bool:
        return record.levelno >= logging.WARNING

    pooch.get_logger().addFilter(serious)
    try:
        yield
    finally:
        pooch.get_logger().removeFilter(serious)
