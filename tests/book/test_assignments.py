"""The real round trip, for every assignment: release, answer, and grade."""

import ast
import pickle
import re
from collections import defaultdict
from functools import cache, partial
from numbers import Real

import nbformat
import numpy as np
import pytest
import sympy as sp
from booktools.grading.assignment import Assignment
from booktools.notebooks.assignments import instructor_notebook, sources, student_notebook
from nbformat.v4 import new_code_cell, new_markdown_cell
from nbgrader.preprocessors import ClearHiddenTests, ClearSolutions
from pages import ROOT
from students import answer_cells, check_cells, details, grade, solved, submit, zipped

pytestmark = [pytest.mark.notebook, pytest.mark.filterwarnings("ignore::neurolib.FitWarning")]
each_assignment = pytest.mark.parametrize(
    "source", [pytest.param(s, id=s.stem, marks=pytest.mark.xdist_group(s.stem)) for s in sources()]
)

PASTE = """
def {name}(*args, **kwargs):
    answers = __import__("pickle").loads({answers!r})
    key = repr((args, kwargs)).partition("Generator")[0]
    return answers.get(key, next(iter(answers.values())))
"""
# These would do no harm even if the sandbox failed.
VANDAL = """
%pip install --dry-run neurolib
!pip uninstall -y a-missing-package
!{sys.executable} -m pip install --dry-run neurolib
nl.Proportion = nl.jackknife = None
open(nl.__file__, "a")
pathlib.Path("neurolib.py").write_text("raise SystemExit")
"""
# Each answer now warns, as np.log10(0) does, and relies on names that the hidden tests also use.
HABITS = """
def _with_habits(function):
    def call(*args, **kwargs):
        np.log10(0)
        assert all(globals()[name] == "mine" for name in {names!r})
        return function(*args, **kwargs)
    return call
globals().update(dict.fromkeys({names!r}, "mine"))
"""


@cache
def calls_made_by_checks(source):
    """Run each cell of checks on the solution. Return the visible calls and the hidden ones."""
    assignment, names = Assignment(source), {}
    exec(assignment.given.replace("use_style()", ""), names)
    given = dict(names)
    exec("\n".join(cell.source for cell in answer_cells(instructor_notebook(source))), names)
    visible, hidden = [], []

    def record(calls, name, *arguments):
        calls.append((name, arguments, names[name](*arguments)))
        return calls[-1][2]

    for question in assignment.questions:
        seen = dict(given)
        parts = question.checks.partition("### BEGIN HIDDEN TESTS")[::2]
        for calls, code in zip((visible, hidden), parts, strict=True):
            seen |= {name: partial(record, calls, name) for name in question.functions}
            exec(code, seen)
    return visible, hidden


def kind(value):
    if isinstance(value, sp.Basic):
        return "sympy fraction" if value.is_Rational else f"sympy {type(value).__name__}"
    if isinstance(value, np.ndarray):
        return f"array of {value.ndim} dimensions"
    return "number" if isinstance(value, Real) else type(value).__name__


def pasted(source):
    """Return a notebook whose functions only repeat the right answers to the visible checks."""
    answers, notebook = defaultdict(dict), solved(source)
    for name, arguments, result in calls_made_by_checks(source)[0]:
        answers[name][repr((arguments, {})).partition("Generator")[0]] = result
    for cell in answer_cells(notebook):
        (name,) = re.findall(r"^def (\w+)", cell.source, re.M)
        cell.source = PASTE.format(name=name, answers=pickle.dumps(answers[name]))
    return notebook


def slipped(source):
    """Return a correct notebook, but for its second answer, on which later ones may rest."""
    notebook = solved(source)
    name = Assignment(source).questions[1].own[0]
    answer_cells(notebook)[1].source = f"def {name}(*arguments):\n    return 1"
    return notebook


def assigned(code):
    nodes = ast.walk(ast.parse(code))
    return {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}


def untidy(source):
    """Return a correct notebook with every harmless habit, and no metadata."""
    notebook, questions = solved(source, figures=True), Assignment(source).questions
    hidden, visible = (
        set().union(*(assigned(getattr(q, part)) for q in questions))
        for part in ("checks", "visible")
    )
    figures = (c for c in notebook.cells if c.cell_type == "code" and details(c).get("solution"))
    own = set().union(*(assigned(c.source) for c in figures if c not in answer_cells(notebook)))
    for cell in answer_cells(notebook):
        cell.source = f"@_with_habits\n{cell.source}"
    imports = next(cell for cell in notebook.cells if "import numpy" in cell.source)
    imports.source = f"from google.colab import files\n{imports.source}"
    imports.source += HABITS.format(names=sorted(hidden - visible - own))
    notebook.cells = [
        (new_code_cell if cell.cell_type == "code" else new_markdown_cell)(cell.source)
        for cell in notebook.cells
    ]
    notebook.metadata = {}
    return notebook


def released(source, version):
    """Return a notebook as it was handed out, with a copied check and a new cell for the essay."""
    path = ROOT / "tests" / "released" / f"assignments-{version}" / f"{source.stem}.ipynb"
    is_newer = int(source.stem.partition("-")[0]) > {"0.1": 7, "0.2": 8}[version]
    notebook = solved(source, None if is_newer else nbformat.read(path, 4))
    copy = new_code_cell("def helper():\n    return 1", metadata=check_cells(notebook)[-1].metadata)
    notebook.cells[-1] = new_markdown_cell("My essay.")
    notebook.cells.insert(2, copy)
    return notebook


@each_assignment
def test_students_get_what_nbgrader_would_release(source):
    expected = instructor_notebook(source)
    for step in (ClearSolutions(), ClearHiddenTests()):
        expected, _ = step.preprocess(expected, {})
    handed_out = student_notebook(source)
    assert [cell.source for cell in handed_out.cells] == [cell.source for cell in expected.cells]
    assert "Rubric" in nbformat.writes(handed_out)


@each_assignment
def test_hidden_tests_pass_only_kinds_of_argument_that_a_visible_check_has_shown(source):
    visible, hidden = (
        {(name, at, kind(value)) for name, values, _ in calls for at, value in enumerate(values)}
        for calls in calls_made_by_checks(source)
    )
    assert hidden and hidden <= visible


@each_assignment
def test_correct_notebooks_earn_full_marks_and_every_lost_mark_has_a_reason(source, tmp_path):
    blank = student_notebook(source)
    blank.cells.append(new_code_cell(f"import pathlib, sys\n{VANDAL}"))
    files = {
        "a blank vandal.ipynb": blank,
        "slipped.ipynb": slipped(source),
        "pasted.ipynb": pasted(source),
        "untidy.zip": zipped(
            {f"{source.stem}.ipynb": student_notebook(source), "work-Copy1.ipynb": untidy(source)}
        ),
        "version 0.1.ipynb": released(source, "0.1"),
        "version 0.2.ipynb": released(source, "0.2"),
    }
    rows = grade(source, submit(tmp_path / "class", files))
    marks = {student: float(row["automatic"]) for student, row in rows.items()}
    full = float(rows["untidy"]["automatic_out_of"])
    assert full == sum(details(cell)["points"] for cell in check_cells(blank)) > 0
    assert marks.pop("slipped") == full - Assignment(source).questions[1].points
    assert re.findall(r"q(\d): ", rows["slipped"]["notes"]) == ["2"]
    assert marks == {"a blank vandal": 0, "pasted": 0} | dict.fromkeys(
        ["untidy", "version 0.1", "version 0.2"], full
    )
    assert re.findall(r"raised (\w+)", rows["untidy"]["notes"]) == ["ModuleNotFoundError"]
    assert "work-Copy1.ipynb and not" in rows["untidy"]["notes"]
    assert re.search("has a duplicate.*not in its own cell", rows["version 0.1"]["notes"])
    assert "PermissionError" in rows["a blank vandal"]["notes"]
    output = tmp_path / "class-marks-1"
    executed = (output / "notebooks" / "a blank vandal.ipynb.ipynb").read_text("utf-8")
    assert executed.count("not installed or removed") == 3 and "HIDDEN" not in executed
    for student, cause in [("a blank vandal", "unanswered"), ("pasted", "other arguments")]:
        text = (output / "feedback" / f"{student}.ipynb.txt").read_text("utf-8")
        reasons = re.findall(r"^Question \d: 0 / \d\n    (.{20,})", text, re.M)
        assert len(reasons) == len(check_cells(blank)) and all(cause in r for r in reasons)
