"""From a photograph, as a file or an array, to the light that it sends to the eye."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as valid
from .._immutable import Model
from .._validation import Floats, Numbers

if TYPE_CHECKING:
    from PIL.Image import Image

__all__ = ["LuminanceImage"]

_PRIMARIES = np.array([0.2126, 0.7152, 0.0722])  # sRGB red, green and blue, as shares of white
_STRIP_PIXELS = 2**18  # converted at once, so that a large photograph is never all in float64
_ROUNDING = 1e-6  # how far earlier processing may have pushed a float beyond 0 or 1


class LuminanceImage(Model):
    """A picture as luminance, from 0 (black) to 1 (white), with a size in degrees.

    Positions are in degrees from its centre, with ``x`` to the right and ``y`` upwards.

    Parameters
    ----------
    source
        The path of an image file, a Pillow image, or an array of shape ``(rows, columns)`` or
        ``(rows, columns, channels)``: grey, grey and alpha, RGB or RGBA. Floats run from 0 to 1,
        ``uint16`` to 65535 and other integers to 255. A file is turned upright by its EXIF tag;
        its colour profile is not read. Transparent parts take the mean luminance of the rest.
    size
        The visual angle of the longer side, in degrees.
    gamma
        How a display turns pixel values into light: ``"srgb"``, as for nearly all photographs, or
        an exponent. Pass 1 if the values are already proportional to luminance.
    max_pixels
        A picture with more pixels than this on its longer side is shrunk, by averaging luminance.

    Examples
    --------
    >>> image = LuminanceImage(np.array([[0, 128, 255]], dtype=np.uint8), size=3)
    >>> image.luminance.round(3), image.extent
    (array([[0.   , 0.216, 1.   ]]), (-1.5, 1.5, -0.5, 0.5))
    """

    luminance: Floats
    size: float

    def __init__(
        self,
        source: ArrayLike | os.PathLike[str] | Image,
        size: float = 4.0,
        gamma: float | str = "srgb",
        max_pixels: int = 1024,
    ) -> None:
        size = valid.scalar("size", valid.between("size", size, 0, 180))
        max_pixels = valid.whole_number("max_pixels", max_pixels)
        if not isinstance(gamma, str):
            gamma = valid.scalar("gamma", valid.positive("gamma", gamma))
        elif gamma != "srgb":
            raise ValueError(f"gamma must be 'srgb' or a number above 0; got {gamma!r}")

        pixels, white = _pixels(source)
        rows, columns, channels = pixels.shape
        shrink = max_pixels / max(rows, columns)
        # The light that each pixel gives, and, if there is alpha, how much of it is transparent.
        planes = np.empty((2 - channels % 2, rows, columns), np.float32 if shrink < 1 else float)
        step = max(_STRIP_PIXELS // columns, 1)
        for top in range(0, rows, step):
            values = np.clip(pixels[top : top + step].astype(float) / white, 0, 1)
            light = _decode(values[..., : 3 if channels > 2 else 1], gamma)
            grey = light @ _PRIMARIES if channels > 2 else light[..., 0]
            alpha = values[..., -1]
            planes[:, top : top + step] = grey if channels % 2 else (grey * alpha, 1 - alpha)
        if shrink < 1:
            planes = np.array([_shrunk(plane, shrink) for plane in planes])
        luminance = planes[0]
        if len(planes) == 2 and (opaque := np.sum(1 - planes[1])) > 0:
            luminance = luminance + planes[1] * luminance.sum() / opaque
        self._set(luminance=np.clip(luminance, 0, 1), size=size)

    def _arguments(self) -> dict[str, Any]:
        # Only the luminance is kept, so a gamma would apply to that and not to the pixels.
        return {"size": self.size}

    def _remade(self, arguments: dict[str, Any]) -> Self:
        return type(self)(
            self.luminance, **arguments, gamma=1, max_pixels=max(self.luminance.shape)
        )

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """The left, right, bottom and top edges in degrees, as matplotlib's ``imshow`` wants."""
        rows, columns = self.luminance.shape
        x, y = (self.size / 2 * (side / max(rows, columns)) for side in (columns, rows))
        return -x, x, -y, y


def _decode(values: Floats, gamma: float | str) -> Floats:
    if isinstance(gamma, str):
        return np.where(values <= 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)
    return values**gamma


def _shrunk(plane: Numbers, factor: float) -> Floats:
    from PIL import Image

    rows, columns = (max(round(side * factor), 1) for side in plane.shape)
    # Pillow widens this triangular filter as it shrinks, so fine detail averages out.
    return np.asarray(
        Image.fromarray(plane).resize((columns, rows), Image.Resampling.BILINEAR), float
    )


def _pixels(source: Any) -> tuple[Numbers, int]:
    """Return an array of shape (rows, columns, channels), and the value that means white."""
    from PIL import Image

    if isinstance(source, str | os.PathLike):
        source = _read(os.path.expanduser(source))
    elif isinstance(source, Image.Image):
        source = _upright(source)
    try:
        pixels = np.asarray(source)
    except ValueError:  # rows of unequal length
        pixels = np.array(None)
    if pixels.dtype.kind not in "buif":
        raise ValueError(f"source must be a file path or an array of pixels; got {source!r:.80}")
    if pixels.size == 0 or not (pixels.ndim == 2 or (pixels.ndim == 3 and pixels.shape[2] <= 4)):
        raise ValueError(
            "source must have shape (rows, columns) or (rows, columns, 1 to 4 channels), with at "
            f"least one pixel; got shape {pixels.shape}"
        )
    if pixels.dtype.kind in "bf":
        white = 1
    else:
        white = 65535 if (pixels.dtype.kind, pixels.itemsize) == ("u", 2) else 255
    ends = valid.finite("source", [pixels.min(), pixels.max()])
    valid.require(
        "source",
        ends,
        (ends >= -_ROUNDING) & (ends <= white + _ROUNDING),
        f"from 0 to {white} for {pixels.dtype} pixels (if need be, divide by the value of white)",
    )
    return np.atleast_3d(pixels), white


def _read(path: str) -> Numbers:
    from PIL import Image

    if not os.path.exists(path):
        raise FileNotFoundError(f"source must be an image file; there is no file at {path!r}")
    try:
        with Image.open(path) as image:
            return _upright(image)
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError) as error:
        raise ValueError(
            "source must be a readable image file, such as JPEG, PNG or TIFF (export HEIC or raw "
            f"photographs as JPEG first); got {path!r}: {error}"
        ) from error


def _upright(image: Image) -> Numbers:
    from PIL import ImageOps

    image = ImageOps.exif_transpose(image)
    if image.mode == "F":
        return np.asarray(image)
    if image.mode.startswith("I"):  # 16-bit grey, which converting would clip to 8 bits
        values = np.asarray(image)
        valid.require("pixels", values, (values >= 0) & (values <= 65535), "from 0 to 65535")
        return values.astype(np.uint16)
    mode = "RGBA" if image.has_transparency_data else "L" if image.mode in ("1", "L") else "RGB"
    return np.asarray(image if image.mode == mode else image.convert(mode))
