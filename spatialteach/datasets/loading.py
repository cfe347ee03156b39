"""Load a data set by name: the downloaded one where it is there, else its bundled stand-in."""

import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Literal, overload

import pandas as pd

from spatialteach import files
from spatialteach.datasets import cache, standins
from spatialteach.datasets.catalogue import catalogue, resolve
from spatialteach.errors import InputError
from spatialteach.model import Economy, History, Shock, Source


@overload
def load(name: Literal["us-2000-2007"], data: str | None = None) -> History: ...  # type: ignore[overload-overlap]
@overload
def load(name: str, data: str | None = None) -> Economy: ...
def load(name: str, data: str | None = None) -> Economy | History:
    """The economy called ``name``, such as ``"cdp"``; for ``"us-2000-2007"``, a `History`.

    It is the researchers' own data if ``spatialteach data fetch`` has downloaded them, and else a
    bundled stand-in. Set ``data`` to ``"downloaded"`` or ``"bundled"`` to insist on one. A printed
    line and the economy's ``data`` attribute say which you got. Nothing is ever downloaded here.
    """
    name, folder, record = _locate(name, data)
    downloaded = record is not None and record.kind != "tables"
    if not downloaded and data != "downloaded" and standins.has_economy(name):
        economy = standins.build(name)
        _announce(name, name, None, advise=record is None)
        return economy
    if record is None:
        raise _unavailable(name, data)
    if record.kind == "tables":
        raise InputError(
            f"{name} holds tables, not an economy. Use datasets.load_table({name!r}, table) with "
            f"one of: {', '.join(record.tables)}."
        )
    with _reading(name, folder, [file for file in record.files if "/" not in file]):
        loaded = (files.load_history if record.kind == "history" else files.load_economy)(folder)
    _announce(name, name, record)
    return loaded


def load_shock(name: str, shock: str, data: str | None = None) -> Shock:
    """A shock that comes with a data set, as in ``load_shock("nafta-1993", "nafta")``.

    ``data`` is as in `load`; pass ``economy.data`` to be sure that the two belong together. The
    shock's ``source`` says whether it is observed or stylised.
    """
    name, folder, record = _locate(name, data)
    if record is not None and shock in record.shocks:
        file = cache.shock_file(folder, shock)
        with _reading(name, folder, [file.name]):
            loaded = files.load_shock(file)
        _announce(name, f"{name}, shock {shock}", record)
        return replace(loaded, source=_source(record.shocks[shock]))
    bundled = [] if data == "downloaded" else standins.shock_names(name)
    if shock in bundled:
        built = standins.build_shock(name, shock)
        _announce(name, f"{name}, shock {shock}", None, advise=record is None)
        return built
    if record is None and name not in standins.names():
        raise _unavailable(name, data)
    kind = f"{data} shock" if data else "shock"
    raise _not_among(kind, shock, name, {*bundled, *(record.shocks if record else ())})


def load_table(name: str, table: str, data: str | None = None) -> pd.DataFrame:
    """A tidy table of a data set, as in ``load_table("climate", "opinion")``.

    ``data`` is as in `load`. The frame's ``attrs`` hold its ``"status"`` and ``"note"``, as in a
    `Source`, and ``"data"``, which is ``"downloaded"`` or ``"bundled"``. For an economy's own
    tables use `Economy.to_frames`, and for those that ship with the package, `bundled.read`.
    """
    name, folder, record = _locate(name, data)
    bundled = [] if data == "downloaded" else standins.table_names(name)
    if record is not None and table in record.tables:
        file = cache.table_file(folder, table)
        with _reading(name, folder, [file.relative_to(folder).as_posix()]):
            frame = pd.read_parquet(file)
        frame.attrs.update(record.tables[table], data="downloaded")
        _announce(name, f"{name}, table {table}", record)
        return frame
    if table in bundled:
        frame, source = standins.build_table(name, table)
        frame.attrs = {"status": source.status, "note": source.note, "data": "bundled"}
        _announce(name, f"{name}, table {table}", None, advise=record is None)
        return frame
    if record is None and name in catalogue():
        raise _unavailable(name, data, f"The table {table!r} of {name}", bundled)
    raise _not_among("table", table, name, {*bundled, *(record.tables if record else ())})


def known_names() -> list[str]:
    """Every data set that can be downloaded, is bundled, or both."""
    return list(dict.fromkeys([*catalogue(), *standins.names()]))


def _locate(name: str, data: str | None) -> tuple[str, Path, cache.Record | None]:
    """The data set's proper name, its folder, and its record if downloads are there and wanted."""
    if data not in (None, "bundled", "downloaded"):
        raise InputError(f"data must be 'bundled', 'downloaded' or None, not {data!r}.")
    name = resolve(name, known_names())
    folder = cache.data_folder() / name
    record = None if data == "bundled" else cache.read_record(folder)
    if record is None and data == "downloaded":
        raise _unavailable(name, data)
    return name, folder, record


def _unavailable(
    name: str, data: str | None, subject: str | None = None, bundled: Collection[str] = ()
) -> InputError:
    if name not in catalogue():
        return InputError(f"{name} is bundled with the package, and has no downloaded version.")
    absent = f"is not among the downloads in {cache.data_folder()}"
    problem = {
        "bundled": "has no bundled stand-in",
        "downloaded": absent,
        None: f"has no bundled stand-in, and {absent}",
    }[data]
    others = f" Bundled are: {', '.join(bundled)}." if bundled else ""
    return InputError(
        f"{subject or name} {problem}.{others} To download it: spatialteach data fetch {name}"
    )


def _not_among(kind: str, wanted: str, name: str, offered: Collection[str]) -> InputError:
    others = f"There are: {', '.join(sorted(offered))}." if offered else "It has none."
    return InputError(f"{name} has no {kind} called {wanted!r}. {others}")


@contextmanager
def _reading(name: str, folder: Path, needed: list[str]) -> Iterator[None]:
    """Read downloads, and say how to repair them if that fails."""
    try:
        # Most of an economy's tables are optional, so a lost one would otherwise go unnoticed.
        if lost := [file for file in needed if not (folder / file).is_file()]:
            raise InputError(f"{lost[0]} is missing")
        yield
    except (OSError, ValueError) as error:
        raise InputError(
            f"The download in {folder} is damaged: {error}. To repair it: "
            f"spatialteach data fetch {name}"
        ) from error


def _source(fields: dict[str, str]) -> Source:
    return Source(**fields)  # type: ignore[arg-type]  # Source checks the status itself


def _announce(name: str, subject: str, record: cache.Record | None, advise: bool = True) -> None:
    if name not in catalogue() or (record is None and not catalogue()[name].replaces_standin):
        which = "bundled data"
    elif record is None:
        advice = f" (for the paper's own data: spatialteach data fetch {name})" if advise else ""
        which = f"bundled stand-in{advice}"
    elif record.recipe != cache.recipe(catalogue()[name]):
        which = f"downloaded data, out of date (to renew them: spatialteach data fetch {name})"
    else:
        which = "downloaded data"
    # A notebook shows standard error as an alarm; a script's standard output may be data.
    print(f"{subject}: {which}", file=sys.stdout if "ipykernel" in sys.modules else sys.stderr)
