"""Put right what the stock pages get wrong for this book."""

import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment


def _unwanted(asset: Any) -> bool:
    # Thebe's scripts declare one constant twice, and widget state needs a kernel or a CDN.
    # Sphinx's marking of search words would wipe the place that Back returns to.
    attributes = getattr(asset, "attributes", {})
    text = f"{getattr(asset, 'filename', '')} {str(attributes.get('body', ''))[:200]}"
    return bool(
        re.search("thebe|sphinx_highlight", text.lower())
    ) or "widget-state" in attributes.get("type", "")


def use_templates(app: Sphinx, config: Config) -> None:
    config.templates_path = [*config.templates_path, str(Path(__file__).with_name("templates"))]


def drop_assets(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    for kind in ("script_files", "css_files"):
        context[kind][:] = [asset for asset in context[kind] if not _unwanted(asset)]
    context["without_script"] = without_script


def without_script(html: str, *names: str) -> str:
    """Serve templates/layout.html, since the theme writes large scripts into every page.

    One draws icons that a font already draws, and the rest are for a search that ours replaces.
    """
    return re.sub(rf"<script [^>]*({'|'.join(map(re.escape, names))})[^>]*></script>", "", html)


def restart_figure_numbers(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Count from 1 on each unnumbered page, where Sphinx would count on from the last."""
    for page, kinds in env.toc_fignumbers.items():
        if "/chapters/" not in page and "figure" in kinds:
            kinds["figure"] = {name: (n,) for n, name in enumerate(kinds["figure"], start=1)}
    return []


def tie_punctuation(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """A browser may break the line after a formula, and strand its full stop on the next."""
    if app.builder.format != "html":
        return
    for formula in list(doctree.findall(nodes.math)):
        parent, place = formula.parent, formula.parent.index(formula)
        after = parent[place + 1] if place + 1 < len(parent) else None
        if isinstance(after, nodes.Text) and (marks := re.match(r"[.,;:?!)]+", after)):
            tied = nodes.inline("", "", formula, nodes.Text(marks[0]), classes=["unbroken"])
            parent[place : place + 2] = [tied, nodes.Text(after[marks.end() :])]


def tie_numbers(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Keep "Chapter" on the same line as its number, and mark a link that is too small to tap."""
    for link in doctree.findall(nodes.reference):
        if app.builder.format == "html" and re.fullmatch(r"Chapters?\s+\d+", link.astext()):
            link["classes"].append("unbroken")
        if app.builder.format == "html" and re.fullmatch(r"\d\d?", link.astext()):
            link["classes"].append("numeral")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", use_templates)
    app.connect("html-page-context", drop_assets, priority=900)
    app.connect("doctree-resolved", tie_punctuation, priority=900)
    app.connect("doctree-resolved", tie_numbers, priority=900)
    app.connect("env-get-updated", restart_figure_numbers, priority=900)
    return {"parallel_read_safe": True}
