"""Downloads, from a server of our own; and the published recordings, where they are at hand."""

import hashlib
import pickle
import re
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pages import source
from scipy.io import savemat
from scipy.stats import norm

import neurolib as nl
from neurolib.recordings import _files, published

NAME = "ecker-2010-moving.mat"
SPIKES = np.random.default_rng(0).poisson(0.1, (3, 2, 90, 4))


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        self.send_response(self.server.status)
        self.send_header("Content-Length", str(len(self.server.body)))
        self.end_headers()
        self.wfile.write(self.server.body[: self.server.cut])

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Serve a made-up file in the layout of Ecker's, in place of the real one."""
    conditions = np.array([{"direction": 0}, {"direction": 90}])
    session = {"spikes": SPIKES, "times": np.arange(-195, 700, 10), "conditions": conditions}
    savemat(tmp_path / "made-up.mat", {"data": np.array([session] * 7)})
    with HTTPServer(("127.0.0.1", 0), Handler) as served:
        served.body, served.cut = (tmp_path / "made-up.mat").read_bytes(), None
        served.asked, served.status, served.cache = [], 200, tmp_path / "cache"
        entry = _files.FILES[NAME]._replace(sha256=hashlib.sha256(served.body).hexdigest())
        monkeypatch.setitem(_files.FILES, NAME, entry)
        monkeypatch.setattr(_files, "HOST", f"http://127.0.0.1:{served.server_port}")
        monkeypatch.setattr(_files, "_cache", lambda: served.cache)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("LAB_DATA_DIR", raising=False)
        threading.Thread(target=served.serve_forever, args=[0.01], daemon=True).start()
        yield served
        served.shutdown()


def test_a_good_file_is_downloaded_once_from_its_commit(server):
    recording = nl.fetch_recording("ecker")
    assert_array_equal(recording.counts[recording.direction == 90], SPIKES[:, 1, 20:70].sum(1).T)
    assert nl.fetch_recording("Ecker", window=(-200, 700)).counts.sum() == SPIKES.sum()
    (asked,) = server.asked
    assert re.fullmatch(r"/stevensonlab/teaching/[0-9a-f]{40}/.*moving\.mat", asked)


def test_a_damaged_cache_is_replaced(server):
    expected = nl.fetch_recording("ecker")
    (server.cache / NAME).write_bytes(b"damaged")
    assert nl.fetch_recording("ecker") == expected and len(server.asked) == 2


def test_a_changed_file_is_refused_and_not_kept(server):
    server.body += b"\0"
    with pytest.raises(ValueError, match="SHA-256 differs"):
        nl.fetch_recording("ecker")
    assert not any(server.cache.iterdir())


@pytest.mark.parametrize(("fault", "value"), [("cut", 1000), ("status", 404)])
def test_a_failed_download_leaves_nothing_and_can_be_tried_again(server, fault, value):
    before = getattr(server, fault)
    setattr(server, fault, value)
    with pytest.raises(OSError, match="could not be downloaded"):
        nl.fetch_recording("ecker")
    assert not any(server.cache.iterdir())
    setattr(server, fault, before)
    assert nl.fetch_recording("ecker").n_neurons == 3


@pytest.mark.parametrize("saved_as", [NAME, "data_v1_binned_moving.mat"])
def test_with_no_network_the_advice_works(server, saved_as, tmp_path, monkeypatch):
    server.shutdown()
    server.server_close()
    with pytest.raises(OSError, match=f"{NAME}.*Get it from http.*LAB_DATA_DIR"):
        nl.fetch_recording("ecker")
    monkeypatch.setenv("LAB_DATA_DIR", str(tmp_path))
    (tmp_path / saved_as).write_bytes(server.body)
    assert nl.fetch_recording("ecker").n_trials == 8
    (tmp_path / saved_as).write_bytes(server.body[:-1])
    with pytest.raises(ValueError, match=f"{saved_as} is not the file that was published"):
        nl.fetch_recording("ecker")


@pytest.mark.parametrize(
    ("name", "part", "cause"),
    [
        ("hubel", {}, "name must be one of"),
        ("ecker", {"monkey": 1}, "'session', 'window'"),
        ("ecker", {"session": 8}, "from 1 to 7"),
        ("ecker", {"window": (0, 0.5)}, "10 ms"),
        ("levy", {"rank": 0}, "rank must be"),
    ],
)
def test_a_part_that_does_not_exist_is_refused(server, name, part, cause):
    with pytest.raises(ValueError, match=cause):
        nl.fetch_recording(name, **part)


def test_a_pickle_may_hold_nothing_but_arrays(tmp_path):
    np.save(tmp_path / "odd.npy", np.array({"cell": range(3)}))
    with pytest.raises(pickle.UnpicklingError, match="not data"):
        published._load_arrays(tmp_path / "odd.npy")


def test_the_exercises_link_to_the_files_that_the_tests_check():
    links = re.findall(r"https://raw\.[^)]+", source("book/chapters/18-your-own-data"))
    assert links and set(links) <= {file.url for file in _files.FILES.values()}


def test_levys_cells_hold_every_trial_once(lab_file):
    """The totals were counted by a separate conversion of the two files."""
    lab_file("levy-2023-contrast-series.npy"), lab_file("levy-2023-cell-list.npy")
    ranks = [nl.fetch_recording("levy", rank=rank) for rank in range(1, 12)]
    driven = np.array([r.counts[r.contrast > 0] for r in ranks])
    every = np.append(driven, ranks[0].counts[ranks[0].contrast == 0])
    assert (np.sum(~np.isnan(every)), np.nansum(every)) == (14_317, 352_055)
    assert np.all(np.diff(np.nanmean(driven, axis=1), axis=0) <= 1e-9)
    assert ranks[0].n_neurons == 25 and not ranks[0].simultaneous


def test_eckers_units_decode_as_their_information_predicts(lab_file):
    lab_file(NAME)
    recording = nl.fetch_recording("ecker")
    assert recording.counts.shape == (16 * 129, 22)
    scores, predicted = [], []
    for a in np.arange(0, 360, 22.5):
        pair = recording[np.isin(recording.direction, [a, (a + 22.5) % 360])]
        scores.append(np.mean(pair.decode("linear", rng=0) == pair.direction))
        predicted.append(norm.cdf(22.5 / 2 * recording.linear_fisher(a, a + 22.5).value ** 0.5))
    assert_allclose([np.mean(scores), np.mean(predicted)], [0.98, 0.985], atol=0.005)


@pytest.mark.parametrize(
    ("monkey", "sessions", "usable", "sd"), [(1, 59, 36, 2.75), (2, 71, 33, 1.96)]
)
def test_yangs_channels_lose_information_when_shuffled(lab_file, monkey, sessions, usable, sd):
    """The figures, for 40 channels, are from a separate analysis with other random subsets."""
    lab_file(f"yang-2021-monkey{monkey}.mat")
    found = []
    for session in range(1, sessions + 1):
        if (monkey, session) == (2, 67):
            with pytest.raises(ValueError, match="is empty"):
                nl.fetch_recording("yang", monkey=2, session=67)
            continue
        recording = nl.fetch_recording("yang", monkey=monkey, session=session)
        middle = recording.orientation.mean()
        near = recording[np.abs(recording.orientation - middle) <= 15]
        if near.n_neurons >= 40 and near.n_trials >= 400:
            rivals, ends = (near, near.binned(1).shuffled(rng=0)), (middle - 16, middle + 16)
            found.append([r.linear_fisher(*ends, 40, between=True, rng=0).value for r in rivals])
    real, shuffled = np.median(found, axis=0) ** -0.5
    assert len(found) == usable and shuffled > 1.05 * real
    assert_allclose(real, sd, rtol=0.03)
