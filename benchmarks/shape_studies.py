"""The intervals of Sa, skewness and kurtosis. The study returns Markdown."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import stats

import acfcorr
from acfcorr.core.simulate import model_surface
from surfaces import Array, blob_mask
from trials import Context, percent, seeded, table

# Each turns Gaussian heights into heights of another distribution.
DISTRIBUTIONS: dict[str, Callable[[Array], Array]] = {
    "Gaussian": lambda z: z,
    "peaks (lognormal)": lambda z: np.exp(0.3 * z),
    "tall peaks (lognormal)": lambda z: np.exp(0.55 * z),
    "pits in a plateau": lambda z: -np.logaddexp(0, 2 * z),
}
# The size of a scan, T in pixels, the exponent of the ACF, and the number of scans.
CONDITIONS: dict[str, tuple[tuple[int, int], float, float, int]] = {
    "T 6 px": ((256, 256), 6, 2, 1),
    "T 14 px": ((256, 256), 14, 2, 1),
    "exponential ACF, 20 % masked": ((256, 256), 8, 1, 1),
    "a profile of 400 T": ((1, 2400), 6, 2, 1),
    "three scans of 128 px": ((128, 128), 5, 2, 3),
}


def _truth(distribution: str) -> Array:
    """Return the true mean absolute height, skewness and kurtosis, by quadrature."""
    z = np.linspace(-9, 9, 36001)
    weights, heights = stats.norm.pdf(z) * (z[1] - z[0]), DISTRIBUTIONS[distribution](z)
    heights = heights - weights.dot(heights)
    second, third, fourth = (weights.dot(heights**power) for power in (2, 3, 4))
    return np.array([weights.dot(np.abs(heights)), third / second**1.5, fourth / second**2])


def _case(distribution: str, condition: str, repeats: int) -> list[str]:
    size, length, exponent, count = CONDITIONS[condition]
    random, found, truth = seeded("shape", distribution, condition), [], _truth(distribution)
    for _ in range(repeats):
        gaussian = [model_surface(size, length, exponent, random) for _ in range(count)]
        scans = list(map(DISTRIBUTIONS[distribution], gaussian))
        masks = [blob_mask(size, 8, 0.2, random)] if "masked" in condition else None
        shape = acfcorr.estimate_shape(scans, [1] * count, mask=masks)
        found.append([[q.value, *(q.interval or (np.nan, np.nan))] for q in shape.quantities[:3]])
    values, low, high = np.array(found).transpose(2, 0, 1)
    return [
        distribution,
        condition,
        f"{truth[1]:.2f} / {truth[2]:.2f}",
        " / ".join(f"{value:.2f}" for value in np.median(values, axis=0)[1:]),
        f"{100 * (np.mean(values[:, 0]) / truth[0] - 1):+.1f}",
        percent(np.mean((low < truth) & (truth < high), axis=0), ".0f"),
        " / ".join(f"{width:.2f}" for width in np.nanmedian(high - low, axis=0) / [truth[0], 1, 1]),
    ]


def shape(context: Context) -> str:
    """The shape of the height distribution

    100 trials a row, at degree 1, on one image of 256 x 256 px unless the condition names another
    size. The truth is that of the surface before any levelling. Three numbers are Sa / Ssk / Sku.
    The width of Sa's interval is a share of Sa.
    """
    cases = [(d, c, context.repeats(100)) for d in DISTRIBUTIONS for c in CONDITIONS]
    heading = [
        "Heights",
        "Condition",
        "True Ssk / Sku",
        "Median Ssk / Sku",
        "Bias of Sa, %",
        "Coverage, %",
        "Median width",
    ]
    return table(heading, context.run(_case, cases))
