"""Run the pages in parallel, ahead of Sphinx, which then finds each one in its notebook cache."""

import gc
import os
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import jupytext
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from .dark_figures import set_aside
from .page_runs import PageRun, cache_folder, run_page
from .stills import save_stills

_MOST_WORKERS = 4  # a chapter may need 1 GB
_log = logging.getLogger(__name__)


def choose_cache(app: Sphinx, config: Config) -> None:
    """Move the cache when `neurolib` changes, which the cache itself would not notice."""
    config.nb_execution_cache_path = str(cache_folder(Path(app.srcdir)))


def n_workers() -> int:
    if not (asked := os.environ.get("BOOK_JOBS")):
        return min(os.cpu_count() or 1, _MOST_WORKERS)
    if not asked.isdigit() or int(asked) < 1:
        raise ValueError(f"BOOK_JOBS must be a whole number from 1 up; got {asked!r}")
    return int(asked)


class Runner:
    def __init__(self) -> None:
        self.pool = ThreadPoolExecutor(n_workers())
        self.runs: dict[str, Future[PageRun]] = {}

    def start(self, app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
        cache, seconds = Path(app.config.nb_execution_cache_path), app.config.nb_execution_timeout
        for page in pages:
            path = Path(env.doc2path(page))
            if "\n```{code-cell}" in (text := path.read_text("utf-8")):
                notebook = jupytext.reads(text, "md:myst")
                self.runs[page] = self.pool.submit(run_page, notebook, path.parent, cache, seconds)

    def hand_over(self, app: Sphinx, page: str, source: list[str]) -> None:
        # A page that failed is left to MyST-NB, which runs it again and reports where it stopped.
        if (future := self.runs.pop(page, None)) is None:
            return
        if error := future.exception():
            _log.info("%s stopped with %s, and will be run again", page, type(error).__name__)
            return
        run = future.result()
        _log.info("%s took %.0f s to run", page, run.seconds)
        set_aside(run.notebook, Path(app.srcdir))
        save_stills(run.notebook, Path(app.srcdir))
        details = {"execution_seconds": run.seconds}
        bundle = CacheBundleIn(run.notebook, str(app.env.doc2path(page)), data=details)
        cache = get_cache(app.config.nb_execution_cache_path)
        cache.cache_notebook_bundle(bundle, check_validity=False, overwrite=True)

    def stop(self, app: Sphinx, _: object) -> None:
        self.pool.shutdown(cancel_futures=True)


def write_in_parallel(app: Sphinx, env: BuildEnvironment) -> None:
    # Set only now, because the pages must be read in turn. Sphinx counts itself, and forks.
    app.parallel = n_workers() + 1 if sys.platform == "linux" else 1


def setup(app: Sphinx) -> dict[str, bool]:
    # Sphinx loads a page's whole tree for each reference to it, and Python would spend most of
    # that time looking for garbage.
    gc.set_threshold(200_000)
    runner = Runner()
    app.connect("config-inited", choose_cache)
    app.connect("env-before-read-docs", runner.start, priority=900)
    app.connect("source-read", runner.hand_over)
    app.connect("env-updated", runner.stop)
    app.connect("env-updated", write_in_parallel)
    app.connect("build-finished", runner.stop)
    return {"parallel_read_safe": False}
