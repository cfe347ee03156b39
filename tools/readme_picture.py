"""Draw the README's picture: `python tools/readme_picture.py`, after `spatialteach data fetch`."""

from pathlib import Path

from PIL import Image

from spatialteach import datasets
from spatialteach.applications import cdp
from spatialteach.applications.cdp import figures

PICTURE = Path(__file__).parents[1] / "book" / "china_shock.png"


def main() -> None:
    """Two figures of the chapter on the China shock, side by side."""
    imports = datasets.load_table("us-2000-2007", "china-imports", "downloaded")
    shock = cdp.calibrate(datasets.load("cdp", "downloaded"), cdp.first_stage(imports)["predicted"])
    panels = []
    for figure in (figures.jobs_over_time(shock), figures.jobs_by_state(shock)):
        figure.set_size_inches(5.6, 3.3)
        figure.savefig(PICTURE, dpi=130)
        with Image.open(PICTURE) as panel:
            panels.append(panel.convert("RGB"))
        print(figure.alt)
    left, right = panels
    picture = Image.new("RGB", (left.width + right.width, left.height))
    picture.paste(left)
    picture.paste(right, (left.width, 0))
    picture.save(PICTURE, optimize=True)


if __name__ == "__main__":
    main()
