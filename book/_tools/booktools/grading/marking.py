"""Marking one notebook: it runs from top to bottom, and our checks run where it has its own."""

import re
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from .assignment import Assignment, Cell, Question, defined_in
from .sandbox import KernelLost, Outcome, Receipt, Sandbox, sandbox
from .submissions import Attempt

_MOST_KERNELS = 4


@dataclass
class Result:
    #: Each question's marks by its label, or None if the notebook could not be graded.
    marks: dict[str, float] | None = None
    #: Why a question lost its marks, by its label.
    reasons: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    notebook: NotebookNode | None = None
    log: str = ""


class _OutOfTime(Exception):
    pass


def mark(attempt: Attempt, assignment: Assignment, seconds: float) -> Result:
    run, finished = _Run(attempt.cells, assignment, seconds), False
    with tempfile.TemporaryFile("a+", errors="replace") as log:
        for _ in range(_MOST_KERNELS):
            try:
                with sandbox(assignment.given, attempt.neighbours, log) as box:
                    run.go_through(box)
                finished = True
            except KernelLost as how:
                run.leave_out_current(str(how))
                if not run.all_passed():
                    continue
            except _OutOfTime:
                run.note(f"timed out: still running after {seconds:g} s")
            break
        log.seek(0)
        printed = log.read(2**20)
    result = Result(notes=_layout_notes(attempt.cells, assignment) + run.notes)
    result.notebook = run.notebook()
    if finished or run.all_passed():
        result.marks = {q.label: q.points * (q in run.passed) for q in assignment.questions}
        result.reasons = {
            q.label: run.reasons[q] for q in assignment.questions if q not in run.passed
        }
    if run.log or not finished:
        result.log = "\n\n".join([*run.log, f"The kernel printed:\n{printed}"])
    return result


class _Run:
    """What is known about a notebook so far. It outlasts a kernel that dies."""

    def __init__(self, cells: list[Cell], assignment: Assignment, seconds: float) -> None:
        self.cells, self.questions = cells, assignment.questions
        self.solutions = assignment.solutions
        # One looping cell is interrupted early enough for the rest to run.
        self.deadline, self.cell_seconds = time.monotonic() + seconds, seconds / 5
        self.passed: set[Question] = set()
        self.reasons: dict[Question, str] = {}
        self.versions: dict[Question, list[int]] = {}
        self.outputs: dict[int, list[NotebookNode]] = {}
        self.notes: list[str] = []
        self.log: list[str] = []
        self.left_out: set[int | Question] = set()
        self.current: int | Question = 0

    def all_passed(self) -> bool:
        return self.passed == set(self.questions)

    def go_through(self, box: Sandbox) -> None:
        for index, cell in enumerate(self.cells):
            if cell.kind != "code":
                continue
            checked = [question for question in self.questions if question.is_checked_by(cell)]
            if index not in self.left_out:
                # The student's copy of the checks, too, should not blame this answer for another.
                is_ours = [q for q in checked if cell.source.strip() == q.visible.strip()]
                self.current = index
                lent = self._stand_ins(is_ours[0])[0] if is_ours else []
                with self._lending(box, lent, is_ours[0].own if is_ours else ()):
                    timed_out = self._run_cell(box, index, bool(checked)).timed_out
                for question in is_ours * timed_out:
                    self._give_up(question, self._too_slow())
            for question in checked:
                self._check(box, question)
        # The checks may have been deleted, or an answer may come after them.
        for question in self.questions:
            self._check(box, question)

    def _run_cell(self, box: Sandbox, index: int, is_check: bool) -> Outcome:
        outcome = box.run(self.cells[index].source, self._seconds())
        self.outputs[index] = outcome.outputs
        for error in outcome.errors[:1]:
            self._add_to_log(f"Cell {index + 1}", "\n".join(error.traceback))
        if outcome.timed_out:
            self.note(f"cell {index + 1} timed out, and was interrupted")
        elif outcome.errors and not is_check:
            error = outcome.errors[0]
            unanswered = error.ename == "NotImplementedError"
            self.note(
                f"cell {index + 1} "
                f"{'is unanswered' if unanswered else _raised(error.ename, error.evalue)}"
            )
        return outcome

    def _check(self, box: Sandbox, question: Question) -> None:
        if question in self.passed or question in self.left_out:
            return
        self.current, reasons = question, []
        for lent in self._stand_ins(question):
            with self._lending(box, lent, question.own):
                arguments = f"{question.checks!r}, {question.functions!r}"
                receipt = box.call("check", arguments, self._seconds())
            self._add_to_log(f"The checks of question {question.label}", receipt.traceback)
            if receipt.value == "passed":
                self.passed.add(question)
                return
            reasons.append(self._too_slow() if receipt.timed_out else _reason(receipt))
            if receipt.timed_out:
                self._give_up(question, reasons[0])
                return
        version = box.call("versions", repr(question.own), self._seconds()).value or []
        # A later failure of the same answer may come only from a name that was reused since.
        if question not in self.reasons or (
            all(version) and version != self.versions.get(question)
        ):
            self.reasons[question], self.versions[question] = reasons[0], version

    def _stand_ins(self, question: Question) -> list[list[str]]:
        """Return the sets of earlier answers to replace, in the order to try them.

        First go those that failed, so that one slip costs one question. Then all, in case a fault
        slipped past their checks. Then none, since an answer may rely on its author's own ways.
        """
        earlier = self.questions[: self.questions.index(question)] * bool(question.own)
        failed = [q for q in earlier if q not in self.passed]
        sets = [failed, earlier, [q for q in failed if q in self.left_out]]
        names = [tuple(name for q in each for name in q.own) for each in sets]
        return [list(each) for each in dict.fromkeys(names)]

    @contextmanager
    def _lending(self, box: Sandbox, names: Sequence[str], own: Sequence[str]) -> Iterator[None]:
        if names:
            box.call("lend", f"{self.solutions!r}, {names!r}", self._seconds())
            # An answer's cell may have used an earlier answer before its own function is called.
            latest = {
                name: index
                for index in self.outputs
                for name in defined_in(self.cells[index].source)
            }
            for index in sorted({latest[name] for name in own if name in latest} - self.left_out):
                source = self.cells[index].source
                if not set(defined_in(source)) & set(names):
                    box.run(source, self._seconds(), silent=True)
        yield
        if names:
            box.call("take_back", "", self._seconds())

    def _seconds(self) -> float:
        if time.monotonic() > self.deadline:
            raise _OutOfTime
        return self.cell_seconds

    def _too_slow(self) -> str:
        return f"its checks timed out after {self.cell_seconds:g} s"

    def _give_up(self, question: Question, reason: str) -> None:
        self.left_out.add(question)
        self.reasons[question] = reason

    def leave_out_current(self, how: str) -> None:
        if isinstance(self.current, Question):
            self._give_up(self.current, f"checking it {how}")
            self.log.append(f"The checks of question {self.current.label} {how}.")
        else:
            self.left_out.add(self.current)
            self.note(f"cell {self.current + 1} {how}, and was left out")
            self.log.append(f"Cell {self.current + 1} {how}:\n{self.cells[self.current].source}")

    def note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def _add_to_log(self, where: str, traceback: str) -> None:
        entry = f"{where}:\n" + re.sub(r"\x1b\[[\d;]*m", "", traceback)[:20_000]
        if traceback and entry not in self.log:
            self.log.append(entry)

    def notebook(self) -> NotebookNode:
        cells = [
            new_code_cell(cell.source, outputs=self.outputs.get(index, []))
            if cell.kind == "code"
            else new_markdown_cell(cell.source)
            for index, cell in enumerate(self.cells)
        ]
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        notebook: NotebookNode = new_notebook(cells=cells, metadata={"kernelspec": kernel})
        return notebook


def _raised(name: str, message: str) -> str:
    return f"raised {name}: {message[:200]}"


def _reason(receipt: Receipt) -> str:
    if receipt.error == "NotImplementedError":
        return "it is unanswered, in whole or in part"
    if receipt.error == "NoReceipt":
        return "its checks did not run to their end"
    if receipt.error in ("AssertionError", "CheckFailed") and receipt.message:
        return receipt.message[:500]
    return f"checking it {_raised(receipt.error, receipt.message)}"


def _layout_notes(cells: list[Cell], assignment: Assignment) -> list[str]:
    present = [cell.grade_id for cell in cells]
    notes = [
        f"the cell of checks for question {question.label} has a duplicate"
        for question in assignment.questions
        if present.count(question.grade_id) > 1
    ]
    return notes + [
        f"the written answer to question {label} is not in its own cell, so look for it"
        for label, (grade_id, _) in assignment.written.items()
        if grade_id not in present
    ]
