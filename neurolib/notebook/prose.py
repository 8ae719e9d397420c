"""Sentences, equations and tables whose contents come from the run."""

from collections.abc import Iterable, Sequence
from inspect import cleandoc

import sympy as sp
from IPython.core.interactiveshell import InteractiveShell

__all__ = ["publish", "say", "show", "table"]


def say(text: str) -> None:
    """Show Markdown, with ``$`` for maths, as a paragraph. Outside Jupyter, print it."""
    publish(cleandoc(text), cleandoc(text))


def publish(markdown: str, plain: str) -> None:
    if InteractiveShell.initialized():
        bundle = {"text/markdown": markdown, "text/plain": plain}
        InteractiveShell.instance().display_pub.publish(bundle)
    else:
        print(plain)


def show(name: str, expression: sp.Basic) -> None:
    """Show a sympy result as the equation ``name = expression``, where `name` is LaTeX."""
    latex = sp.latex(expression, ln_notation=True).replace("_{max}", r"_{\max}")
    say(f"$$\n{name} = {latex}\n$$")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Show a table. Cells are Markdown, and floats get four significant figures."""

    def line(cells: Sequence[object]) -> str:
        if len(cells) != len(header):
            raise ValueError(f"rows must have {len(header)} cells, like the header; got {cells!r}")
        texts = (f"{cell:.4g}" if isinstance(cell, float) else str(cell) for cell in cells)
        return "| " + " | ".join(text.replace("|", r"\|") for text in texts) + " |"

    say("\n".join(line(cells) for cells in [header, ["---"] * len(header), *rows]))
