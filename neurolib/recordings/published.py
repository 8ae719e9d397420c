"""Three laboratories' recordings from macaque V1, fetched from where their makers put them."""

from __future__ import annotations

import codecs
import inspect
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from .. import _validation as valid
from .._validation import Floats
from ._files import lab_file
from .recording import Recording

__all__ = ["fetch_recording"]


def fetch_recording(name: str, **part: Any) -> Recording:
    """Return a published recording. The file is downloaded once, checked and kept.

    The folder named in the environment variable ``LAB_DATA_DIR`` is searched first. The data belong
    to their makers: the guide to recordings says whom to cite, and on what terms.

    Parameters
    ----------
    name
        ``"levy"``: 25 complex cells, recorded separately, at 9 contrasts and a blank.
        ``"ecker"``: units recorded together, at 16 directions.
        ``"yang"``: channels recorded together, at continuous orientations, with choices.
    **part
        For Levy, ``rank=1``: each cell's best spatial frequency, or with 2 its second best, to 11.
        For Ecker, ``session=7``, of 27; and ``window=(0, 500)``, in milliseconds from the onset.
        For Yang, ``monkey=1``, of 2; and ``session=5``, of 59 or 71, in the order of the file.

    Raises
    ------
    OSError
        If the file cannot be downloaded. The message says which file to put where.
    """
    key = str(name).lower()
    valid.one_of("name", key, _LOADERS)
    for option in part:
        valid.one_of(f"each option for {key}", option, inspect.signature(_LOADERS[key]).parameters)
    return _LOADERS[key](**part)


def _levy(rank: int = 1) -> Recording:
    place = _counted_from_1("rank", rank, 11)
    series = _load_arrays(lab_file("levy-2023-contrast-series.npy"))
    cells = _load_arrays(lab_file("levy-2023-cell-list.npy"))
    piles: dict[str, list[Floats]] = {}
    for index in sorted(series):
        rates = series[index][0]["adjByTr"]  # by frequency, then contrast, then trial
        if len(rates[0]) == 10:  # simple cells have no blank, and their responses are not counts
            order = np.argsort([-np.mean(np.concatenate(row[1:])) for row in rates], kind="stable")
            seconds = 2 if "Half" in cells["expType"][index] else 1
            piles[cells["unitName"][index]] = [seconds * np.asarray(r) for r in rates[order[place]]]
    repeats = np.max([[trials.size for trials in cell] for cell in piles.values()], axis=0)
    columns = [
        np.concatenate(
            [np.append(t, [np.nan] * (n - t.size)) for t, n in zip(cell, repeats, strict=True)]
        )
        for cell in piles.values()
    ]
    contrast = np.repeat([0, *np.geomspace(0.05, 1, 9)], repeats)
    return Recording(np.transpose(columns), contrast=contrast, names=piles, simultaneous=False)


def _ecker(session: int = 7, window: tuple[float, float] = (0, 500)) -> Recording:
    data = _session("ecker-2010-moving.mat", session)
    ends = valid.finite("window", window)
    if ends.shape != (2,) or np.any(ends % 10) or not -200 <= ends[0] < ends[1] <= 700:
        raise ValueError(f"window must be two multiples of 10 ms, from -200 to 700; got {window}")
    counted = (data["times"] > ends[0]) & (data["times"] < ends[1])
    counts = data["spikes"][:, :, counted].sum(axis=2).T  # repeats × directions × units
    directions = [condition["direction"] for condition in data["conditions"]]
    return Recording(np.concatenate(counts), direction=np.tile(directions, len(counts)))


def _yang(monkey: int = 1, session: int = 5) -> Recording:
    data = _session(f"yang-2021-monkey{_counted_from_1('monkey', monkey, 2) + 1}.mat", session)
    if not np.size(data["Counts_matrix"]):
        raise ValueError(f"session {session} of monkey {monkey} is empty in Yang's file")
    order = np.argsort(data["trial_num"], kind="stable")
    return Recording(
        data["Counts_matrix"][order],
        orientation=data["orientation"][order],
        contrast=data["contrast"][order],
        choice=data["selected_class"][order],
    )


_LOADERS: dict[str, Callable[..., Recording]] = {"levy": _levy, "ecker": _ecker, "yang": _yang}


def _counted_from_1(name: str, value: int, most: int) -> int:
    if (number := valid.whole_number(name, value)) > most:
        raise ValueError(f"{name} must be from 1 to {most}; got {number}")
    return number - 1


def _session(file: str, session: int) -> Any:
    from scipy.io import loadmat

    sessions = loadmat(lab_file(file), simplify_cells=True)["data"]
    return sessions[_counted_from_1("session", session, len(sessions))]


class _ArraysOnly(pickle.Unpickler):
    """A pickle can run any code, so allow only what makes NumPy's arrays and numbers."""

    _ALLOWED = {
        ("numpy", "dtype"): np.dtype,
        ("numpy", "ndarray"): np.ndarray,
        ("numpy.core.multiarray", "_reconstruct"): np.zeros(0).__reduce__()[0],
        ("numpy.core.multiarray", "scalar"): np.float64(0).__reduce__()[0],
        ("_codecs", "encode"): codecs.encode,
    }

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) not in self._ALLOWED:
            raise pickle.UnpicklingError(f"the file asks for {module}.{name}, which is not data")
        return self._ALLOWED[module, name]


def _load_arrays(path: Path) -> Any:
    with path.open("rb") as file:
        np.lib.format.read_magic(file)
        np.lib.format.read_array_header_1_0(file)
        return _ArraysOnly(file, encoding="latin1").load().item()
