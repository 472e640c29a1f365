"""A study of whether a higher degree removes a bow or the surface's own waves, in Markdown."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

import acfcorr
from acfcorr.core.simulate import surface_with_acf
from surfaces import Array, matern
from trials import Context, seeded, table

SIZE = 256


def _two_scales(share: float, length: float) -> Callable[[Array], Array]:
    return lambda r: (1 - share) * np.exp(-((r / 6) ** 2)) + share * np.exp(-((r / length) ** 2))


# Each entry is the radial ACF of a surface with sigma = 1, and the height of the bow added to it.
SURFACES: dict[str, tuple[Callable[[Array], Array], float]] = {
    "Gaussian, T 6 px, with 60 % of the variance at T 40 px": (_two_scales(0.6, 40), 0),
    "self-affine, H 0.8, roll-off at 40 px": (lambda r: matern(0.8)(r / 40), 0),
    "self-affine, H 0.8, roll-off at 15 px": (lambda r: matern(0.8)(r / 15), 0),
    "Gaussian, T 6 px, with 30 % of the variance at T 60 px": (_two_scales(0.3, 60), 0),
    "Gaussian, T 6 px, with a bow": (_two_scales(0, 1), 6),
    "exponential, T 6 px, with a bow": (lambda r: np.exp(-r / 6), 6),
}


def _outcome(result: acfcorr.Roughness) -> tuple[bool, bool]:
    """Whether the whole sigma is trusted, and whether it is trusted but its interval misses."""
    low, high = result.sigma_interval or (0.0, 0.0)
    trusted = "sigma" in result.trusted
    return trusted, trusted and not low <= 1 <= high


def _case(name: str, repeats: int) -> list[str]:
    (acf, bow), random, found = SURFACES[name], seeded("waviness", name), []
    for _ in range(repeats):
        z = surface_with_acf((SIZE, SIZE), lambda x, y: acf(np.hypot(x, y)), SIZE, random)
        z += bow * np.linspace(-1, 1, SIZE) ** 2
        first = acfcorr.estimate(z, 1)
        options: dict[str, Any] = first.advice
        has_band = options.pop("band", None) is not None
        advised = acfcorr.estimate(z, 1, **options) if options else first
        automatic = acfcorr.estimate(z, 1, "auto")
        found.append([_outcome(first)[1], *_outcome(advised), has_band, _outcome(automatic)[1]])
    return [name, *(f"{100 * share:.0f}" for share in np.mean(found, axis=0))]


def waviness(context: Context) -> str:
    """A higher degree on wavy and on bowed surfaces

    100 images a row, of 256 x 256 px. A silent miss is a trusted whole sigma whose interval misses
    the truth. All figures are shares of the images, in per cent.
    """
    heading = [
        "Surface",
        "Silent misses at first",
        "Trusted after the advice",
        "Silent misses after the advice",
        "A band is advised",
        "Silent misses with the automatic degree",
    ]
    return table(heading, context.run(_case, [(name, context.repeats(100)) for name in SURFACES]))
