import nbformat
import pytest
from click.testing import CliRunner
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tools.book.__main__ import main
from tools.book.conventions import in_course_order
from tools.book.execution import run

DRAFT = """\
# %% [markdown]
# # Title

# %% tags=["hide-input"]
x=1

# %% [markdown]
# Notes: say hello

# %% [markdown]
# #### Solution
"""


def save_notebook(folder, *sources):
    """Sources that start with # are prose."""
    cells = [(new_markdown_cell if s.startswith("#") else new_code_cell)(s) for s in sources]
    nbformat.write(new_notebook(cells=cells), folder / "page.ipynb")
    return folder / "page.ipynb"


def test_tidy_makes_a_lecture_of_a_draft_and_then_changes_nothing(tmp_path):
    pytest.importorskip("jupytext")
    pytest.importorskip("ruff")
    draft, lecture = tmp_path / "draft.py", tmp_path / "lectures" / "one.ipynb"
    draft.write_text(DRAFT, encoding="utf-8")
    assert CliRunner().invoke(main, ["tidy", str(draft), "--to", str(lecture)]).exit_code == 0
    first = lecture.read_bytes()
    cells = nbformat.read(lecture, as_version=4).cells
    assert [cell.metadata.slideshow.slide_type for cell in cells] == ["slide", "-", "notes", "-"]
    assert cells[1].source == "x = 1"
    assert cells[1].metadata.jupyter.source_hidden
    assert cells[3].metadata["jp-MarkdownHeadingCollapsed"]
    assert CliRunner().invoke(main, ["tidy", str(lecture)]).exit_code == 0
    assert lecture.read_bytes() == first


def test_labs_are_listed_as_the_chapters_link_to_them(tmp_path):
    files = {
        "_toc.yml": "- glob: book/start/*\n- file: book/end/01",
        "book/start/01.ipynb": "[lab](../../labs/c.ipynb)",
        "book/end/01.ipynb": "[lab](../../labs/b.ipynb), [again](../../labs/c.ipynb).",
    }
    for name, text in (files | {f"labs/{name}.ipynb": "" for name in "abc"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    assert [path.stem for path in in_course_order(tmp_path, "labs")] == ["c", "b", "a"]


@pytest.mark.slow
def test_numbers_are_taken_where_they_stand_and_faults_are_reported(tmp_path):
    page = save_notebook(
        tmp_path,
        "x = -1",
        '# {eval}`x` and {eval}`f"${x + 3:.1f}"`',
        "x = 5",
        "# {eval}`x`",
        "from tqdm.notebook import tqdm; sum(tqdm(range(3), disable=False))",
        "import warnings; warnings.warn('careful')",
        "import ipywidgets; ipywidgets.IntSlider()",
        "display({'image/png': ''}, raw=True)",
    )
    result = run(page, tmp_path / "kept")
    assert [result.notebook.cells[i].source for i in (1, 3)] == ["# −1 and \\$2.0", "# 5"]
    causes = ["x is -1, but 5", "is $2.0, but $8.0", "careful", "widget is dead", "no alt text"]
    assert all(cause in problem for cause, problem in zip(causes, result.problems, strict=True))


@pytest.mark.slow
def test_outputs_are_reused_only_on_request_and_for_the_same_code(tmp_path):
    code = f"import os; assert not os.listdir(); open({str(tmp_path / 'runs')!r}, 'a').write('x')"
    run(save_notebook(tmp_path, code, "# Old"), tmp_path / "kept")
    edited = save_notebook(tmp_path, code, "# New")
    assert run(edited, tmp_path / "kept", reuse=True).notebook.cells[1].source == "# New"
    assert (tmp_path / "runs").read_bytes() == b"x"
    run(edited, tmp_path / "kept")
    result = run(save_notebook(tmp_path, code, "# {eval}`1 / 3`"), tmp_path / "kept", reuse=True)
    assert (tmp_path / "runs").read_bytes() == b"xxx"
    assert "1 / 3 is a float" in result.problems[0]
