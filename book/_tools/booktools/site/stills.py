"""Save each widget's still, by its figure's name, for the previews of links to it."""

import base64
import shutil
from pathlib import Path

from nbformat import NotebookNode
from sphinx.application import Sphinx

_FOLDER = Path("_build/jupyter_execute/stills")


def save_stills(notebook: NotebookNode, root: Path) -> None:
    (root / _FOLDER).mkdir(parents=True, exist_ok=True)
    for cell in notebook.cells:
        name = cell.metadata.get("mystnb", {}).get("figure", {}).get("name")
        for data in (output.get("data", {}) for output in cell.get("outputs", [])):
            if name and "text/html" in data and "image/png" in data:
                (root / _FOLDER / f"{name}.png").write_bytes(base64.b64decode(data["image/png"]))


def copy_stills(app: Sphinx, error: Exception | None) -> None:
    if not error and app.builder.format == "html" and (app.srcdir / _FOLDER).exists():
        shutil.copytree(
            app.srcdir / _FOLDER, Path(app.outdir) / "_static/stills", dirs_exist_ok=True
        )


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("build-finished", copy_stills)
    return {"parallel_read_safe": True}
