"""The text of ``spatialteach data list``."""

from spatialteach.datasets import cache, standins
from spatialteach.datasets.catalogue import catalogue
from spatialteach.datasets.loading import known_names


def listing() -> str:
    """One line for each data set: whether it is downloaded or bundled, and what it holds."""
    rows = [("Name", "Downloaded", "Bundled", "Content")]
    for name in known_names():
        record = cache.read_record(cache.data_folder() / name)
        if name in catalogue():
            data_set = catalogue()[name]
            state = "yes" if cache.is_current(data_set) else "fetch again" if record else "no"
            bundled = "stand-in" if name in standins.names() else "no"
            rows.append((name, state, bundled, data_set.title))
        else:
            rows.append((name, "-", "yes", standins.title(name)))
        for kind, names in (
            ("shocks", [*(record.shocks if record else ()), *standins.shock_names(name)]),
            ("tables", [*(record.tables if record else ()), *standins.table_names(name)]),
        ):
            if names:
                rows.append(("", "", "", f"  {kind}: {', '.join(dict.fromkeys(names))}"))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join(
        [
            *lines,
            "",
            f"Downloads are kept in {cache.data_folder()}",
            "To get them: spatialteach data fetch [NAME...]",
        ]
    )
