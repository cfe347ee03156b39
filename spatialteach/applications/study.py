"""What an application finds, beside what was published."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from spatialteach.model.display import number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from spatialteach.model import Result


@dataclass(frozen=True)
class Finding:
    """One number of ours, and the paper's if it has one."""

    value: float
    published: float | None
    unit: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Study:
    """The outcome of one application."""

    title: str
    data: str
    """``"bundled"`` or ``"downloaded"``."""
    result: Result
    """The paths and the welfare effects of the main experiment."""
    findings: Mapping[str, Finding]
    notes: Sequence[str] = ()
    """Sentences on what is observed, imputed or stylised, and on how to read the comparison."""
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    """Further tables for the report, by caption."""
    figures: Mapping[str, Callable[[], Figure]] = field(default_factory=dict)
    """Functions that draw further figures for the report, by caption."""

    def to_frame(self) -> pd.DataFrame:
        """The findings, one a row."""
        rows = {name: vars(finding) for name, finding in self.findings.items()}
        return pd.DataFrame.from_dict(rows, orient="index").astype({"published": float})

    def _repr_html_(self) -> str:
        return self.to_frame().to_html(na_rep="", float_format=number)
