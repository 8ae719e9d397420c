"""What the site folds away: the sections under "Going deeper", answers, and a check's figures."""

from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.util.docutils import SphinxDirective

DEEPER = "Going deeper"


class Fold(nodes.General, nodes.Element):  # type: ignore[misc]
    """Its first child is a `Label`. Print shows all that it holds."""


class Label(nodes.General, nodes.TextElement):  # type: ignore[misc]
    pass


class Answer(SphinxDirective):
    has_content = True

    def run(self) -> list[nodes.Node]:
        self.assert_has_content()
        return [Fold("", Label(text="Answer"), *self.parse_content_to_nodes(), classes=["answer"])]


def fold_deeper_sections(app: Sphinx, doctree: nodes.document) -> None:
    for parent in list(doctree.findall(nodes.section)):
        if parent[0].astext() != DEEPER:
            continue
        for section in (child for child in parent if isinstance(child, nodes.section)):
            if len(section) < 3 or not isinstance(section[1], nodes.paragraph):
                raise ExtensionError(
                    f"{app.env.docname}: begin “{section[0].astext()}” with a line on what it adds"
                )
            section["classes"].append("deeper")
            fold = Fold("", Label(text="Read this section"), *section[2:])
            section[2:] = [fold]


def _open_fold(writer: Any, node: Fold) -> None:
    writer.body.append(writer.starttag(node, "details"))


def _write(text: str) -> Any:
    return lambda writer, node: writer.body.append(text)


def unfold_for_print(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if app.builder.format == "html":
        return
    for fold in list(doctree.findall(Fold)):
        label, *content = fold.children
        if "answer" in fold["classes"]:
            content[0][:0] = [nodes.emphasis(text="Answer."), nodes.Text(" ")]
        elif "check" in fold["classes"]:
            words = [*label.children, nodes.Text(" "), *content[0].children]
            target = nodes.target(ids=fold["ids"])  # for the index of results
            content = [nodes.paragraph("", "", target, *words, classes=["check"])]
        fold.parent.replace(fold, nodes.container("", *content))


def unlink_solution_titles(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """A solution stands under its exercise, so a click on its title should only open it."""
    for box in doctree.findall(nodes.Admonition):
        if app.builder.format == "html" and "solution" in box["classes"]:
            for link in list(box[0].findall(nodes.reference)):
                link.parent.replace(link, link.children)


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_node(Fold, html=(_open_fold, _write("</details>\n")))
    app.add_node(Label, html=(_write("<summary>"), _write("</summary>\n")))
    app.add_directive("answer", Answer)
    app.connect("doctree-read", fold_deeper_sections, priority=900)
    app.connect("doctree-resolved", unfold_for_print, priority=800)
    app.connect("doctree-resolved", unlink_solution_titles, priority=800)
    return {"parallel_read_safe": True}
