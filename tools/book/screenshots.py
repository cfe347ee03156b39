"""Pictures of a built page or deck, for its writer or a reader to look at."""

import io
from collections.abc import Iterable
from pathlib import Path

from PIL import Image

from tools.book.browser import LAPTOP, PHONE, Visit

_PIECE = 1400  # pixels of a page in one column
_TILE, _GAP = 840, 12  # the most pixels across a tile, and between its columns
_SHEET = (3, 4)  # columns and rows of slides


def save_screenshots(visit: Visit, folder: Path) -> list[Path]:
    """Save a page in pieces, with its drop-downs open, or every slide and contact sheets."""
    _clear(folder, ["page", "slide", "sheet"])
    if visit.slides:
        return _deck(visit, folder)
    return _save(_pieces(visit), folder, "page")


def save_views(visit: Visit, folder: Path, views: Iterable[str]) -> list[Path]:
    """Save a page in each of `views`: the window as it opens, then all the text in columns."""
    if visit.slides:  # a deck is scaled to the window, and has one set of colours
        return save_screenshots(visit, folder)
    files = []
    for view in views:
        _clear(folder, [view])
        device, scheme = view.split("-")
        visit.page.set_viewport_size(PHONE if device == "phone" else LAPTOP)
        visit.use_colours(scheme)
        files.append(folder / f"{view}-00.png")
        visit.page.screenshot(path=files[-1], animations="disabled")
        pieces = _pieces(visit)
        across = max(1, _TILE // (pieces[0].width + _GAP))
        rows = [pieces[first : first + across] for first in range(0, len(pieces), across)]
        files += _save([_grid(row, across) for row in rows], folder, view)
    return files


def _pieces(visit: Visit) -> list[Image.Image]:
    visit.unfold()
    box = visit.page.locator("article").first.bounding_box()
    assert box is not None
    bottom, batch = round(box["y"] + box["height"]), 10 * _PIECE  # Chromium draws 16,384 at most
    pieces = []
    for start in range(0, bottom, batch):
        height = min(batch, bottom - start)
        clip = {"x": box["x"], "y": start, "width": box["width"], "height": height}
        shot = visit.page.screenshot(full_page=True, animations="disabled", clip=clip)
        with Image.open(io.BytesIO(shot)) as strip:
            pieces += [
                strip.crop((0, top, strip.width, min(top + _PIECE, strip.height)))
                for top in range(0, strip.height, _PIECE)
            ]
    return pieces


def _deck(visit: Visit, folder: Path) -> list[Path]:
    slides = []
    for number in range(visit.slides):
        visit.show_slide(number)
        slides.append(Image.open(io.BytesIO(visit.page.screenshot(animations="disabled"))))
    columns, rows = _SHEET
    small, most = [slide.resize((512, 288)) for slide in slides], columns * rows
    sheets = [_grid(small[first : first + most], columns) for first in range(0, len(small), most)]
    return _save(sheets, folder, "sheet") + _save(slides, folder, "slide")


def _grid(pictures: list[Image.Image], columns: int) -> Image.Image:
    width, height = (size + _GAP for size in pictures[0].size)
    size = (min(columns, len(pictures)) * width, -(-len(pictures) // columns) * height)
    grid = Image.new("RGB", size, "grey")
    for place, picture in enumerate(pictures):
        row, column = divmod(place, columns)
        grid.paste(picture, (column * width + _GAP // 2, row * height + _GAP // 2))
    return grid


def _save(pictures: list[Image.Image], folder: Path, name: str) -> list[Path]:
    files = [folder / f"{name}-{number + 1:02}.png" for number in range(len(pictures))]
    for picture, file in zip(pictures, files, strict=True):
        picture.save(file, compress_level=1)
    return files


def _clear(folder: Path, names: list[str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for old in [file for name in names for file in folder.glob(f"{name}-*.png")]:
        old.unlink()
