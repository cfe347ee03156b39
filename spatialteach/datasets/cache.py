"""The folder of downloaded data: where it is, and how a data set gets into it whole.

Each data set is an ordinary economy folder, with its shock files beside the economy's tables, tidy
tables in ``tables/``, and a record of what was written. Only a folder with a record counts.
"""

import hashlib
import json
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path

import platformdirs

from spatialteach.datasets.catalogue import DataSet
from spatialteach.errors import InputError

_RECORD = "spatialteach-record.json"
_CONVERTERS_VERSION = 1  # raise it when a converter's output changes, so that `fetch` converts anew
_SCRATCH = ".unfinished-"
_ABANDONED = 3600.0  # seconds after which a scratch folder can only be that of a killed process


@dataclass(frozen=True)
class Record:
    """What a data set's folder holds. Shocks and tables come with the fields of their Source."""

    recipe: str
    kind: str  # "economy", "history" or "tables"
    shocks: dict[str, dict[str, str]]
    tables: dict[str, dict[str, str]]
    files: dict[str, str]  # the SHA-256 of each, by its path inside the folder


def data_folder() -> Path:
    """The folder that ``SPATIALTEACH_DATA`` names, or else the user's cache folder."""
    named = os.environ.get("SPATIALTEACH_DATA", "").strip()
    if named:
        return Path(named).expanduser()
    return platformdirs.user_cache_path("spatialteach", appauthor=False)


def shock_file(folder: Path, shock: str) -> Path:
    """Where a data set's folder keeps a shock."""
    return folder / f"{shock}.csv"


def table_file(folder: Path, table: str) -> Path:
    """Where a data set's folder keeps a tidy table."""
    return folder / "tables" / f"{table}.parquet"


def recipe(data_set: DataSet) -> str:
    """A fingerprint of all that decides a data set's content: its originals and our converters."""
    parts = [str(_CONVERTERS_VERSION), *(original.sha256 for original in data_set.originals)]
    return hashlib.sha256(" ".join(parts).encode("ascii")).hexdigest()


def checksums(folder: Path) -> dict[str, str]:
    """The SHA-256 of every file under a folder."""
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): _sha256(path) for path in files}


def write_record(folder: Path, record: Record) -> None:
    """Mark a folder as a whole data set."""
    (folder / _RECORD).write_text(json.dumps(asdict(record), indent=2), encoding="utf-8")


def read_record(folder: Path) -> Record | None:
    """A folder's record, or None if it has none that can be read."""
    try:
        return Record(**json.loads((folder / _RECORD).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return None


def is_current(data_set: DataSet) -> bool:
    """Whether the data set is there, unchanged, and as today's converters would write it."""
    folder = data_folder() / data_set.name
    record = read_record(folder)
    return (
        record is not None
        and record.recipe == recipe(data_set)
        and all(
            (folder / file).is_file() and _sha256(folder / file) == sha256
            for file, sha256 in record.files.items()
        )
    )


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield an empty folder that takes the place of ``target``, by renaming, if all goes well.

    Even a killed process leaves no part of a data set under its name. Files that a user added to
    an earlier copy are carried over, and a folder that is not ours is never touched.
    """
    if target.exists() and not (target / _RECORD).is_file() and not _is_empty_folder(target):
        raise InputError(
            f"{target} is in the way, and spatialteach did not write it. Move it, or set "
            "SPATIALTEACH_DATA to another folder."
        )
    for leftover in target.parent.glob(f"{_SCRATCH}{target.name}-*"):
        if time.time() - leftover.stat().st_mtime > _ABANDONED:
            shutil.rmtree(leftover, ignore_errors=True)
    with tempfile.TemporaryDirectory(prefix=f"{_SCRATCH}{target.name}-", dir=target.parent) as work:
        new, old = Path(work, "new"), Path(work, "old")
        new.mkdir()
        yield new
        try:
            if target.exists():
                _carry_over(target, new)
                target.rename(old)
            new.rename(target)
        except BaseException:
            if old.exists() and not target.exists():
                old.rename(target)
            raise


def _carry_over(old: Path, new: Path) -> None:
    record = read_record(old)
    ours = record.files if record else {}
    for path in old.rglob("*"):
        inside = path.relative_to(old)
        if path.is_file() and inside.as_posix() not in ours and not (new / inside).exists():
            (new / inside).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(path, new / inside)


def _is_empty_folder(path: Path) -> bool:
    return path.is_dir() and not any(path.iterdir())


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
