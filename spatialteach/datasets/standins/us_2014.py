"""A stand-in for Fan, Hong and Parro's economy of 2014: 78 regions, 3 sectors."""

from spatialteach.datasets.names import ABROAD_2014, BLOCS_2014, SETTINGS_2014
from spatialteach.datasets.standins import _builder
from spatialteach.datasets.standins._builder.tables import SERVICES
from spatialteach.model import Economy

_YEAR = 2014

# As in the paper's Table B.1.
_SECTORS = {"agriculture": "A B", "manufacturing": "C", "services": SERVICES}


def build() -> Economy:
    """Periods of two years, balanced trade, and no trade in services; the population is at rest."""
    countries = _builder.world(
        _YEAR,
        ["United States", *ABROAD_2014],
        _SECTORS,
        members=BLOCS_2014,
        non_traded=["services"],
        **SETTINGS_2014,
    )
    economy = _builder.with_states(_builder.with_own_inputs(countries), _YEAR, _SECTORS)
    return _builder.with_yearly_moves(economy, years=2)
