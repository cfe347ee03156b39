"""The names that the notation page gives for its symbols exist."""

import re
from pathlib import Path

from spatialteach import Economy, Shock, hat

PAGE = Path(__file__).parent.parent / "book" / "reference" / "notation.md"


def test_the_names_in_the_code_exist():
    economy = Economy.from_arrays(
        regions=["North", "South"], trade=[[8, 2], [2, 6]], beta=0.9, nu=2, theta=4
    )
    owners = {"economy": economy, "result": hat.solve(economy), "Shock": Shock}
    names = re.findall(r"`(economy|result|Shock)\.(\w+)", PAGE.read_text(encoding="utf-8"))
    assert {owner for owner, _ in names} == set(owners)
    assert [name for owner, name in names if name not in dir(owners[owner])] == []
