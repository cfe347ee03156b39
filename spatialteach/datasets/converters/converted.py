"""What a converter hands back."""

from dataclasses import dataclass, field

import pandas as pd

from spatialteach.model import Economy, History, Shock, Source


@dataclass(frozen=True)
class Converted:
    """A data set in memory: at most one economy or history, and named shocks and tables."""

    economy: Economy | History | None = None
    shocks: dict[str, Shock] = field(default_factory=dict)
    tables: dict[str, tuple[pd.DataFrame, Source]] = field(default_factory=dict)
