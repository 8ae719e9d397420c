"""Reading a text file a row at a time: its encoding, its separator and its quotation marks."""

import codecs
import csv
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from ._columns import Grid, Rows, is_plain_table, merit
from ._limits import ADVICE, HEADER_SEARCH, LONGEST_LINE, MOST_ROWS
from ._request import Column

_MARKS = {
    b"\xff\xfe\0\0": "utf-32",
    b"\0\0\xfe\xff": "utf-32",
    b"\xff\xfe": "utf-16",
    b"\xfe\xff": "utf-16",
}
_SEPARATORS = ("\t", ";", ",", "|", " ")


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    """Read as Windows-1252 only the bytes that are not UTF-8, since one file can hold both."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252"), error.end


codecs.register_error("neurolib-windows", _as_windows)


class Text:
    def __init__(self, path: Path, content: bytes, encoding: str | None, strict: bool) -> None:
        marked = [name for mark, name in _MARKS.items() if content.startswith(mark)]
        even, odd = content[0:200:2].count(0), content[1:200:2].count(0)
        if max(even, odd) > len(content[:200]) / 4 and min(even, odd) < max(even, odd) / 4:
            marked.append("utf-16-le" if odd > even else "utf-16-be")
        self.path, self.content, self._strict = path, content, strict
        self.encoding = encoding or next(iter(marked), "utf-8" if strict else None)

    def pieces(self, longest: int) -> Iterator[str]:
        """Yield the lines, cutting any that is too long into several pieces."""
        errors = "strict" if self.encoding else "neurolib-windows"
        try:
            stream = io.TextIOWrapper(io.BytesIO(self.content), self.encoding or "utf-8", errors)
            while piece := stream.readline(longest):
                if "\0" in piece:
                    raise UnicodeError
                # An appended run brings a byte-order mark of its own, and DOS ends files with ^Z.
                yield piece.replace("\ufeff", "").rstrip("\x1a")
        except LookupError:
            raise ValueError(f"encoding must be a known one; got {self.encoding!r}") from None
        except UnicodeError:
            raise ValueError(
                f"{self.path} is not a workbook, or text in "
                f"{self.encoding or 'UTF-8 or Windows-1252'}. "
                "If it is text, name its encoding with encoding="
            ) from None

    def opening(self) -> str:
        return "".join(itertools.islice(self.pieces(100), 10))

    def grid(self, wanted: Sequence[Column], separator: str | None) -> Grid:
        if max(self.content.count(b"\n"), self.content.count(b"\r")) > MOST_ROWS:
            raise ValueError(f"{self.path} has over the limit of {MOST_ROWS:,} rows. {ADVICE}")
        separator = separator or self._separator(wanted)
        return Grid(self._rows(separator), separator)

    def _separator(self, wanted: Sequence[Column]) -> str:
        sample = [line[:20_000] for line in itertools.islice(self._lines(""), HEADER_SEARCH)]
        declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', "".join(sample[:1]), re.IGNORECASE)
        if declared and not self._strict:
            return declared[1]
        splits = {s: [_split(line, s) for line in sample] for s in _SEPARATORS}
        if isinstance(wanted[0], str):
            # Labels can hold any character, so a first row that names the columns settles it.
            headed = [s for s, rows in splits.items() if is_plain_table(wanted, rows[:1])]
            plain = [s for s in headed if is_plain_table(wanted, splits[s])]
            if plain or (self._strict and headed):
                return max(plain or headed, key=lambda s: (s != " ", len(splits[s][0])))
        elif self._strict:
            plain = [s for s, rows in splits.items() if is_plain_table(wanted, rows)]
            plain = [s for s in plain if max(map(len, splits[s])) > 1] or plain[:1]
            if len(plain) != 1:
                raise ValueError(f"{self.path}: say what stands between the cells, with separator=")
            return plain[0]
        return max(_SEPARATORS, key=lambda s: merit(wanted, splits[s]))

    def _lines(self, separator: str) -> Iterator[str]:
        for number, line in enumerate(self.pieces(LONGEST_LINE), start=1):
            if len(line) >= LONGEST_LINE - 1:
                raise ValueError(f"{self.path}, row {number}: the line is too long. {ADVICE}")
            self._last = (
                line.rstrip("\n") if self._strict and separator != " " else _trim(line, separator)
            )
            yield self._last + "\n"

    def _rows(self, separator: str) -> Rows:
        # A jsPsych cell can hold a whole recording, far more than csv allows by default.
        csv.field_size_limit(max(csv.field_size_limit(), LONGEST_LINE))
        lines, padded = self._lines(separator), separator == " " or not self._strict
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=padded, strict=True)
        while True:
            number = reader.line_num + 1
            try:
                yield number, next(reader)
            except StopIteration:
                return
            except csv.Error as error:
                # Text after a closing quote, as in a title, spoils only its own line.
                if self._strict or reader.line_num > number or self._last.count('"') % 2:
                    raise ValueError(
                        f"{self.path}, row {number}: a quotation mark is not closed"
                    ) from error
                yield number, _split(self._last, separator)


def _trim(line: str, separator: str) -> str:
    return line.replace("\t", " ").strip() if separator == " " else line.rstrip(" \n")


def _split(line: str, separator: str) -> list[str]:
    return next(csv.reader([_trim(line, separator)], delimiter=separator, skipinitialspace=True))
