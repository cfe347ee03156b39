"""Fetch data sets: download each one's files, convert them, and put the result in the cache."""

import sys
import textwrap
from dataclasses import asdict
from importlib.util import find_spec
from pathlib import Path

from tqdm import tqdm

from spatialteach.datasets import cache
from spatialteach.datasets.catalogue import DataSet, catalogue, resolve
from spatialteach.datasets.download import DownloadError, Mirror, download, parse_mirror
from spatialteach.errors import InputError
from spatialteach.files import save_economy, save_history, save_shock
from spatialteach.model import Economy, History

_READERS = ("pyarrow", "python_calamine")


def fetch(*names: str, mirror: str | Path | None = None) -> None:
    """Download, check and convert the named data sets (all, if none is named); print whom to cite.

    ``mirror`` is a folder or web address to use in place of the files' own addresses. A data set
    that is already there is left as it is. One that fails does not stop the others: an
    ``InputError`` that names each failure and its cause is raised at the end.
    """
    known = catalogue()
    wanted = {resolve(name, known) for name in names} or set(known)
    wanted |= {other for name in wanted for other in known[name].brings}
    source = None if mirror is None else parse_mirror(mirror)
    if missing := [reader for reader in _READERS if find_spec(reader) is None]:
        raise InputError(
            f"Converting the data needs {' and '.join(missing)}. Install the 'data' extra: in the "
            'course\'s folder, run pip install ".[data]"'
        )
    try:
        cache.data_folder().mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"The folder for downloads, {cache.data_folder()}, cannot be made: {error.strerror}. "
            "Set SPATIALTEACH_DATA to another."
        ) from error

    failures = {}
    for data_set in (known[name] for name in known if name in wanted):
        try:
            _say(f"{data_set.name}: {_fetch_one(data_set, source)}")
        except (DownloadError, InputError, OSError) as error:
            failures[data_set.name] = error
            _say(f"{data_set.name}: FAILED")
            continue
        for citation in data_set.cite:
            _say(textwrap.fill(citation, 88, initial_indent="  Cite: ", subsequent_indent=" " * 8))
    if failures:
        causes = "".join(f"\n  {name}: {error}" for name, error in failures.items())
        raise InputError(
            f"{len(failures)} of {len(wanted)} data sets could not be fetched:{causes}\n"
            "Run the command again to get only what is missing, or name another copy of the files "
            "with --mirror."
        )


def _fetch_one(data_set: DataSet, mirror: Mirror | None) -> str:
    """Fetch one data set, and say in a few words where it stands."""
    target = cache.data_folder() / data_set.name
    if cache.is_current(data_set):
        return f"already in {target}"
    originals = cache.data_folder() / "originals"
    steps = len(data_set.originals) + 1
    layout = "{desc} {bar} {n}/{total}{postfix}"
    with tqdm(desc=data_set.name, total=steps, bar_format=layout, leave=False, disable=None) as bar:
        for original in data_set.originals:
            bar.set_postfix_str(Path(original.path).name[:40])
            download(original, originals, mirror, _say)
            bar.update()
        bar.set_postfix_str("converting")
        with cache.replacing(target) as folder:
            _convert_into(folder, data_set, originals)
    return f"ready in {target}"


def _convert_into(folder: Path, data_set: DataSet, originals: Path) -> None:
    from spatialteach.datasets.converters import convert  # only works with the 'data' extra

    converted = convert(data_set.name, originals)
    kind = "tables"
    if isinstance(converted.economy, Economy):
        kind = "economy"
        save_economy(converted.economy, folder)
    elif isinstance(converted.economy, History):
        kind = "history"
        save_history(converted.economy, folder)
    for name, shock in converted.shocks.items():
        save_shock(shock, cache.shock_file(folder, name))
    for name, (table, _) in converted.tables.items():
        cache.table_file(folder, name).parent.mkdir(exist_ok=True)
        table.to_parquet(cache.table_file(folder, name), index=False)
    record = cache.Record(
        recipe=cache.recipe(data_set),
        kind=kind,
        shocks={name: asdict(shock.source) for name, shock in converted.shocks.items()},
        tables={name: asdict(source) for name, (_, source) in converted.tables.items()},
        files=cache.checksums(folder),
    )
    cache.write_record(folder, record)


def _say(line: str) -> None:
    """Print above the progress bar, whatever characters the console lacks."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    tqdm.write(line.encode(encoding, "replace").decode(encoding), file=sys.stdout)
    sys.stdout.flush()
