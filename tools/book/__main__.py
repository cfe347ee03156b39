"""The commands: build, pdf, screenshots, preview and tidy."""

import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import click

from tools.book import PDF, ROOT, VIEWS


def _shaped(pattern: str, shape: str) -> Callable[[click.Context, click.Parameter, str], str]:
    def check(context: click.Context, option: click.Parameter, value: str) -> str:
        if value and not re.fullmatch(pattern, value):
            raise click.BadParameter(f"{value!r} is not of the form {shape}.")
        return value

    return check


_FILE = click.Path(exists=True, dir_okay=False, resolve_path=True, path_type=Path)
_FOLDER = click.Path(file_okay=False, resolve_path=True, path_type=Path)
_OUT = click.option("--out", type=_FOLDER, default=ROOT / "_build", help="The site is in OUT/html.")
_ADDRESS = click.option(
    "--address",
    default="",
    callback=_shaped(r"https?://\S+", "https://HOST/PATH"),
    help="Where the site is published, for the links in its notebooks and its PDF.",
)
_REUSE = click.option(
    "--reuse",
    is_flag=True,
    help="Keep the last outputs of a notebook whose code is unchanged, even if the package is not.",
)


@click.group()
def main() -> None:
    """Build the book and the slides."""


@main.command()
@_OUT
@_REUSE
@click.option("--pdf", "with_pdf", is_flag=True, help="Build the PDF too, and link to it.")
@_ADDRESS
@click.option(
    "--repository",
    default="",
    metavar="OWNER/NAME",
    callback=_shaped(r"[\w.-]+/[\w.-]+", "OWNER/NAME"),
    help="The public repository on GitHub. Each chapter gets a button that opens it on Binder.",
)
@click.option("--commit", default="HEAD", help="The commit or branch that Binder opens.")
def build(
    out: Path, reuse: bool, with_pdf: bool, address: str, repository: str, commit: str
) -> None:
    """Run every chapter and lecture, and build the site. Any warning is an error."""
    from tools.book.site import build_site, published

    if with_pdf:
        _need_xelatex()
    settings = published(address, repository, commit)
    if not build_site(ROOT, out, reuse=reuse, course_pdf=with_pdf, **settings):
        raise click.ClickException("The build had the warnings or errors above.")
    if with_pdf:
        click.get_current_context().invoke(pdf, out=out, address=address)
    click.echo(f"Open {out / 'html' / 'index.html'}")


@main.command()
@_OUT
@_ADDRESS
def pdf(out: Path, address: str) -> None:
    """Print the book, with the outputs of the last build wherever the code is unchanged."""
    from tools.book.pdf import build_pdf

    _need_xelatex()
    if faults := build_pdf(ROOT, out, html_baseurl=address):
        raise click.ClickException("\n".join([*faults, f"TeX's files are in {out / 'latex'}."]))
    click.echo(f"Open {out / 'html' / PDF}")


def _need_xelatex() -> None:
    if not shutil.which("xelatex"):
        raise click.ClickException("The PDF needs XeLaTeX: see book/reference/take_home.md.")


@main.command()
@click.argument("names", nargs=-1)
@_OUT
@click.option(
    "--view", "views", type=click.Choice(VIEWS), multiple=True, help="By default, all four."
)
def screenshots(names: tuple[str, ...], out: Path, views: tuple[str, ...]) -> None:
    """Save the built site as pictures in OUT/screenshots, running nothing.

    NAMES, such as book/hat or lectures/acm, keep to the pages whose paths contain one of them.
    """
    from tools.book.browser import chromium, visit
    from tools.book.screenshots import save_views

    site = out / "html"
    files = [*site.glob("book/**/*.html"), *site.glob("lectures/*.html")]
    pages = sorted(file.relative_to(site).as_posix() for file in files)
    wanted = [name.removesuffix(".ipynb").removesuffix(".md") for name in names] or [""]
    for name in wanted:
        if not any(name in page for page in pages):
            raise click.ClickException(f"{site} has no page *{name}*. Has the book been built?")
    with chromium() as browser:
        for page in [page for page in pages if any(name in page for name in wanted)]:
            folder = out / "screenshots" / page.removesuffix(".html")
            with visit(browser, site / page) as seen:
                click.echo(f"{len(save_views(seen, folder, views or VIEWS))} pictures in {folder}")


@main.command()
@click.argument("file", type=_FILE)
@click.option("--out", type=_FOLDER, help="By default, _build/preview/FOLDER/NAME.")
@click.option("--dark", is_flag=True, help="In dark mode.")
@click.option("--phone", is_flag=True, help="At a phone's width.")
@_REUSE
def preview(file: Path, out: Path | None, dark: bool, phone: bool, reuse: bool) -> None:
    """Build one page or lecture, check it in a browser, and save screenshots in OUT."""
    from tools.book.browser import LAPTOP, PHONE, chromium, visit
    from tools.book.screenshots import save_screenshots
    from tools.book.site import build_page

    out = out or ROOT / "_build" / "preview" / file.parent.name / file.stem
    page, clean = build_page(file, out, reuse=reuse)
    if not page.exists():
        raise click.ClickException("The page was not built.")
    viewport = PHONE if phone else LAPTOP
    scheme = "dark" if dark else "light"
    with (
        chromium() as browser,
        visit(browser, page, viewport=viewport, color_scheme=scheme) as seen,
    ):
        pictures = save_screenshots(seen, out)
        problems = seen.problems(links=False)  # the other pages are not there
    click.echo(f"Page: {page}\nIn {out}: {' '.join(each.name for each in pictures)}")
    if problems or not clean:
        raise click.ClickException("\n".join(problems) or "The build had the warnings above.")


@main.command()
@click.argument("file", type=_FILE)
@click.option("--to", type=click.Path(dir_okay=False, path_type=Path), help="By default, FILE.")
def tidy(file: Path, to: Path | None) -> None:
    """Make a notebook, or a Jupytext draft, ready to commit as a chapter or lecture."""
    import jupytext
    import nbformat

    from tools.book import conventions

    target = (to or file.with_suffix(".ipynb")).resolve()
    notebook = conventions.tidy(jupytext.read(file), lecture=target.parent.name == "lectures")
    target.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, target)
    subprocess.run([sys.executable, "-m", "ruff", "format", "-q", target], cwd=ROOT, check=False)


if __name__ == "__main__":
    main()
