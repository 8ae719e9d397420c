"""What an assignment asks, and how to recognise its notebook and its checks in a student's file."""

import difflib
import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ..notebooks.assignments import instructor_notebook, without_hidden_tests


class Cell(NamedTuple):
    """All that is kept of a student's cell, so that no setting in the file can affect a mark."""

    kind: str
    source: str
    grade_id: str


@dataclass(frozen=True)
class Question:
    label: str
    grade_id: str
    points: float
    visible: str
    checks: str
    #: The student's functions that the checks call.
    functions: tuple[str, ...]
    #: Those that the question asks for, which stand between it and the question before.
    own: tuple[str, ...]

    def is_checked_by(self, cell: Cell) -> bool:
        """Recognise the cell of checks even if it has lost its metadata, or was edited."""
        if cell.grade_id:
            return cell.grade_id == self.grade_id
        ours, theirs = self.visible.split(), cell.source.split()[:2000]
        return difflib.SequenceMatcher(None, ours, theirs, autojunk=False).ratio() > 0.6


def defined_in(code: str) -> list[str]:
    return re.findall(r"^def +(\w+)", code, re.M)


class Assignment:
    def __init__(self, source: Path) -> None:
        self.name, self.number = source.stem, source.stem.partition("-")[0]
        cells = instructor_notebook(source).cells[1:]  # the first only installs the package
        details = [cell.metadata.get("nbgrader", {}) for cell in cells]
        code = [(c.source, d) for c, d in zip(cells, details, strict=True) if c.cell_type == "code"]
        self.title = cells[0].source.strip().partition("\n")[0]
        #: The cells that are neither answers nor checks, such as the imports.
        self.given = "\n".join(source for source, detail in code if not detail)
        asked = [s.partition("### BEGIN SOLUTION")[0] for s, d in code if d.get("solution")]
        self.functions = defined_in("\n".join(asked))
        self.n_answers = sum(bool(detail.get("solution")) for detail in details)
        self.solutions = "\n".join(
            source
            for source, d in code
            if d.get("solution") and set(defined_in(source)) & set(self.functions)
        )
        self.questions: list[Question] = []
        own: list[str] = []
        for text, detail in code:
            if detail.get("solution"):
                own += defined_in(text.partition("### BEGIN SOLUTION")[0])
            if detail.get("grade"):
                called = (f for f in self.functions if re.search(rf"(?<![\w.]){f}\b", text))
                about = _label(detail), detail["grade_id"], detail["points"]
                checks = without_hidden_tests(text), text
                self.questions.append(Question(*about, *checks, tuple(called), tuple(own)))
                own = []
        self.written = {
            _label(detail): (detail["grade_id"], detail["points"])
            for cell, detail in zip(cells, details, strict=True)
            if cell.cell_type == "markdown" and detail.get("grade")
        }

    def likeness(self, cells: list[Cell]) -> float:
        """Return how much a notebook looks like this assignment, where 0 is not at all."""
        defined = {name for cell in cells for name in defined_in(cell.source)}
        share = len(defined & set(self.functions)) / max(len(self.functions), 1)
        marked = any(cell.grade_id.startswith(f"{self.name}-") for cell in cells)
        return share * (share > 0.5) + marked + any(self.title in cell.source for cell in cells)


def _label(detail: dict[str, str]) -> str:
    return detail["grade_id"].rpartition("question-")[2]
