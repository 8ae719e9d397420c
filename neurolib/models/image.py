"""Geisler and Albrecht's (1997) contrast-gain exponent model: simple cells that view an image."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from .. import _validation as valid
from .._immutable import Model
from .._validation import Floats, Numbers, Seed
from .._warnings import hushed
from ..noise import ScaledNormal
from ..tuning import NakaRushton
from ._receptive_fields import local_sums
from .cortex import sample_neurons
from .luminance import LuminanceImage

__all__ = ["ImageCells", "sample_image_cells"]

_PIXELS_PER_CYCLE = 6  # with fewer, the squared grating in the local contrast begins to alias
_MOST_PIXELS = 2**24
# The paper's cells prefer 16 cycles per degree at the fovea, and 4.4 at 2 degrees.
_DOUBLING_ECCENTRICITY = 2 / (16 / 4.4 - 1)


class ImageCells(Model):
    r"""Simple cells with contrast gain control (Geisler & Albrecht 1997, Eqs. D1 to D9).

    .. math:: r = r_{\max} [g_c(\bar c) \max(c_\text{lin}, 0)]^q + r_0

    Contrast is :math:`(\ell - \bar\ell) / (\bar\ell + \ell_{1/2})`, where :math:`\bar\ell` is the
    mean luminance under the cell's circular Gaussian envelope. :math:`c_\text{lin}` is its sum
    under a sine-phase Gabor function, scaled to equal the contrast of the cell's own grating, and
    :math:`\bar c` is :math:`\sqrt 2` times its root mean square under the squared envelope. Sums
    cover only the pixels that exist, so the border of a picture is not an edge. Each parameter but
    the last is one number, or one per cell.

    Parameters
    ----------
    x, y
        The centre of the receptive field, in degrees right of and above the image's centre.
    orientation
        The direction of the preferred edge, in degrees anticlockwise from rightwards, with the
        light side on its left. So 0 is light above dark, and 180 is dark above light.
    frequency
        The spatial frequency of the Gabor function, in cycles per degree.
    c_half, q, r_max, r0
        As for `NakaRushton`. Images other than gratings can drive a cell beyond ``r_max``.
    fano
        Variance over mean of the normally distributed response.
    bandwidth
        The full width at half height of the Gaussian in the Gabor function's spectrum, in octaves.
    l_half
        The light-adaptation constant, as a share of white. The paper gives no value.
    normalisation
        ``"power"`` for :math:`g_c = (\bar c^q + c_{1/2}^q)^{-1/q}`, or ``"exponential"`` for
        footnote 11's :math:`g_c = (1 - e^{-\bar c / c_e}) / \bar c`, scaled here to saturate at
        ``r_max``, with :math:`c_e` chosen to give half of that at ``c_half``.

    Examples
    --------
    >>> light_above_dark = LuminanceImage([[0.9], [0.1]], size=2, gamma=1)
    >>> cells = ImageCells(x=0, y=0, orientation=[0, 90, 180], frequency=4, c_half=0.1, q=2)
    >>> cells.mean(light_above_dark).round()
    array([6., 0., 0.])
    """

    x: Floats
    y: Floats
    orientation: Floats
    frequency: Floats
    c_half: Floats
    q: Floats
    r_max: Floats
    r0: Floats
    fano: Floats
    bandwidth: Floats
    l_half: Floats
    normalisation: str

    def __init__(
        self,
        x: ArrayLike,
        y: ArrayLike,
        orientation: ArrayLike,
        frequency: ArrayLike,
        c_half: ArrayLike,
        q: ArrayLike,
        *,
        r_max: ArrayLike = 10,
        r0: ArrayLike = 0,
        fano: ArrayLike = 1.4,
        bandwidth: ArrayLike = 2,
        l_half: ArrayLike = 0.01,
        normalisation: str = "power",
    ) -> None:
        valid.one_of("normalisation", normalisation, ["power", "exponential"])
        parameters = {
            "x": valid.finite("x", x),
            "y": valid.finite("y", y),
            "orientation": valid.finite("orientation", orientation),
            "frequency": valid.positive("frequency", frequency),
            "c_half": valid.half_contrast("c_half", c_half),
            "q": valid.positive("q", q),
            "r_max": valid.at_least("r_max", r_max, 0),
            "r0": valid.at_least("r0", r0, 0),
            "fano": valid.positive("fano", fano),
            "bandwidth": valid.positive("bandwidth", bandwidth),
            "l_half": valid.at_least("l_half", l_half, 0),
        }
        size = valid.per_neuron(**parameters)
        self._set(
            **{name: np.broadcast_to(values, size) for name, values in parameters.items()},
            normalisation=normalisation,
        )

    @property
    def n_neurons(self) -> int:
        """The number of cells, :math:`K`."""
        return self.x.size

    @property
    def envelope_sd(self) -> Floats:
        """The standard deviation of each Gaussian envelope, in degrees."""
        half_width = self.frequency * np.tanh(self.bandwidth * np.log(2) / 2)
        return np.asarray(np.sqrt(2 * np.log(2)) / (2 * np.pi * half_width))

    def contrasts(self, image: LuminanceImage) -> tuple[Floats, Floats]:
        r"""Return each cell's linear response :math:`c_\text{lin}` and its :math:`\bar c`.

        Pixels too coarse for the finest cell are divided into smaller ones of the same luminance.
        """
        left, right, bottom, top = _extent(image)
        _require_inside("x", self.x, left, right)
        _require_inside("y", self.y, bottom, top)
        luminance = _fine_enough(image, self.frequency.max())
        pixel = image.size / max(luminance.shape)
        sd, angle = self.envelope_sd / pixel, np.radians(self.orientation)
        k = 2 * np.pi * self.frequency * pixel
        mean, wave, square = local_sums(
            luminance,
            row=(top - self.y) / pixel - 0.5,
            column=(self.x - left) / pixel - 0.5,
            sd=sd,
            k_row=-k * np.cos(angle),
            k_column=-k * np.sin(angle),
        )
        adapted = mean + self.l_half
        adapted[adapted == 0] = np.inf  # total darkness has no contrast
        own_grating = -np.expm1(-2 * (k * sd) ** 2) / 2  # the mean of sin^2 under the envelope
        return wave / own_grating / adapted, np.sqrt(2 * square) / adapted

    def mean(self, image: LuminanceImage) -> Floats:
        """Return the mean counts, with shape ``(n_neurons,)``."""
        linear, local = self.contrasts(image)
        if self.normalisation == "power":
            # Dividing through by the larger term keeps any exponent from overflowing.
            larger, smaller = np.maximum(local, self.c_half), np.minimum(local, self.c_half)
            gain = (1 + (smaller / larger) ** self.q) ** (-1 / self.q) / larger
        else:
            rate = -np.log1p(-np.exp2(-1 / self.q)) / self.c_half
            gain = rate * exprel(-rate * local)
        return np.asarray(self.r_max * (gain * np.maximum(linear, 0)) ** self.q + self.r0)

    def sample(self, image: LuminanceImage, trials: int = 1, rng: Seed = None) -> Numbers:
        """Draw responses with shape ``(trials, n_neurons)``, from `ScaledNormal` noise."""
        return ScaledNormal(self.fano).sample(self.mean(image), trials, rng)


def sample_image_cells(
    image: LuminanceImage,
    n_neurons: int,
    rng: Seed = None,
    *,
    fixation: ArrayLike = (0, 0),
    foveal_frequency: float = 16,
    l_half: float = 0.01,
    normalisation: str = "power",
) -> ImageCells:
    """Scatter simulated monkey cells over an image, finest and densest where the eye points.

    Spacing and wavelength both grow linearly with distance from `fixation`, doubling in 0.76
    degrees, which fits the two frequencies that the paper quotes. Positions are random, where the
    paper's lie on a grid. Orientations are uniform, ``c_half`` and ``q`` come from
    `sample_neurons`, and the rest are the defaults of `ImageCells`.

    Parameters
    ----------
    image
        The picture to cover. The cells can then view any picture of the same extent.
    fixation
        The ``(x, y)`` of the point of gaze, in degrees from the image's centre.
    foveal_frequency
        The preferred spatial frequency at that point, in cycles per degree.
    l_half, normalisation
        As for `ImageCells`.

    Examples
    --------
    >>> image = LuminanceImage(np.eye(64))
    >>> sample_image_cells(image, 500, rng=0).sample(image, trials=3, rng=1).shape
    (3, 500)
    """
    left, right, bottom, top = _extent(image)
    size, generator = valid.whole_number("n_neurons", n_neurons), np.random.default_rng(rng)
    finest = valid.scalar("foveal_frequency", valid.positive("foveal_frequency", foveal_frequency))
    gaze = valid.finite("fixation", fixation)
    if gaze.shape != (2,):
        raise ValueError(f"fixation must be a pair (x, y); got shape {gaze.shape}")
    _require_inside("fixation's x", gaze[0], left, right)
    _require_inside("fixation's y", gaze[1], bottom, top)

    kept = np.empty((0, 3))
    while len(kept) < size:  # thin uniform points to a density of 1 / scale^2
        points = generator.uniform((left, bottom), (right, top), (2**16, 2))
        scale = 1 + np.hypot(*(points - gaze).T) / _DOUBLING_ECCENTRICITY
        keep = generator.random(scale.size) * scale**2 < 1
        kept = np.vstack([kept, np.column_stack([points[keep], scale[keep]])])
    x, y, scale = kept[:size].T
    tuning = sample_neurons("monkey", "contrast", size, generator).tuning
    assert isinstance(tuning, NakaRushton)
    orientation = generator.uniform(0, 360, size)
    place, response = (x, y, orientation, finest / scale), (tuning.c_half, tuning.q)
    with hushed():
        return ImageCells(*place, *response, l_half=l_half, normalisation=normalisation)


def _extent(image: LuminanceImage) -> tuple[float, float, float, float]:
    if not isinstance(image, LuminanceImage):
        raise ValueError(
            f"image must be a LuminanceImage(path or array); got a {type(image).__name__}"
        )
    return image.extent


def _require_inside(name: str, values: Floats, low: float, high: float) -> None:
    allowed = f"within the image, from {low:g} to {high:g} degrees"
    valid.require(name, values, (values >= low) & (values <= high), allowed)


def _fine_enough(image: LuminanceImage, frequency: float) -> Floats:
    luminance = image.luminance
    parts = int(np.ceil(_PIXELS_PER_CYCLE * frequency * image.size / max(luminance.shape)))
    if parts == 1:
        return luminance
    if luminance.size * parts**2 > _MOST_PIXELS:
        raise ValueError(
            f"frequency must be low enough to draw across {image.size:g} degrees in "
            f"{_MOST_PIXELS:,} pixels; got {frequency:g}. Lower it, or the image's size"
        )
    return luminance.repeat(parts, axis=0).repeat(parts, axis=1)
