"""Running a long simulation in seeded batches, here or on other workers."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from . import _validation as valid
from ._validation import Floats, Seed

Workers: TypeAlias = int | Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
Batch: TypeAlias = Callable[[Floats, int, np.random.Generator], Floats]

_BATCH_ENTRIES = 2**19  # counts drawn at once


def sum_batches(
    batch: Batch,
    conditions: Floats,
    trials: int,
    n_neurons: int,
    rng: Seed,
    workers: Workers,
    progress: bool,
) -> Floats:
    """Add up ``batch(condition, size, rng)`` over `trials` trials of each condition.

    Each batch has its own seed, so the result does not depend on who runs it.
    """
    if len(conditions) == 0:
        raise ValueError("there must be at least one stimulus to simulate; got none")
    size = max(_BATCH_ENTRIES // max(n_neurons, 8), 1)
    starts = range(0, trials, size)
    entropy = int(np.random.default_rng(rng).integers(2**63))
    tasks = (
        (condition, min(size, trials - start), (entropy, index, start))
        for index, condition in enumerate(conditions)
        for start in starts
    )
    n_tasks, totals = len(conditions) * len(starts), list[Any]([0.0] * len(conditions))
    results = run_each(partial(_run, batch), tasks, n_tasks, workers, "batch" if progress else "")
    for done, result in enumerate(results):
        totals[done // len(starts)] += result
    return np.array(totals)


def run_each(
    function: Callable[[Any], Any], tasks: Iterable[Any], n_tasks: int, workers: Workers, unit: str
) -> Iterator[Any]:
    """Yield each task's result in order. Naming the `unit` of work shows a progress bar."""
    with ExitStack() as stack:
        results = _mapper(workers, n_tasks, stack)(function, tasks)
        if unit:
            from tqdm.auto import tqdm

            results = stack.enter_context(tqdm(results, total=n_tasks, unit=unit))
        yield from results


def _run(batch: Batch, task: tuple[Floats, int, tuple[int, ...]]) -> Floats:
    condition, size, seed = task
    return batch(condition, size, np.random.default_rng(seed))


def _mapper(workers: Workers, n_tasks: int, stack: ExitStack) -> Callable[..., Iterable[Any]]:
    if callable(workers):
        return workers
    if workers == 1:
        return map
    import os
    from concurrent.futures import ProcessPoolExecutor

    processes = (os.cpu_count() or 1) if workers == -1 else valid.whole_number("workers", workers)
    pool = stack.enter_context(ProcessPoolExecutor(processes))
    # A decoder's table is rebuilt for each chunk, so the chunks are few.
    return partial(pool.map, chunksize=max(n_tasks // (4 * processes), 1))
