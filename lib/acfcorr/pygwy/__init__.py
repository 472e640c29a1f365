"""The front for Gwyddion with pygwy (Python 2.7): menu actions, and functions for the console."""

from __future__ import absolute_import

from .packages import require_packages, use_private_packages

MYPY = False
if MYPY:
    from typing import Any

    from ..experiment.records import Experiment
    from ..measuring.rows import Measurement


def batch(files=None, channel=None, pool=False, csv=None, **options):
    # type: (Any, int | str | None, bool, str | None, **Any) -> list[Measurement]
    """Measure the roughness in many files from Gwyddion's console, corrected for line levelling.

    After Cancel, the rows that were measured so far are returned. They replace no earlier table.

    Parameters
    ----------
    files : path or list of paths, optional
        Files, folders and wildcards. By default, all files that are open in Gwyddion.
    channel : int or str, optional
        A channel's number or title, or "all". By default, each file's first height channel.
    pool : bool, optional
        Whether to add the pooled result of all scans as the last row.
    csv : path, optional
        Where to write the table of results.
    scale : acfcorr.measuring.scale.Scale, optional
        The step and the units, for files that have none.
    recursive : bool, optional
        Whether to search subfolders.
    group : str, optional
        What makes a sample: "folder", or a regular expression for the files' names. Each sample
        ends in a pooled row, with its `ratios` to the reference.
    reference : str, optional
        The name of the sample to compare with. By default it is the first.
    trend : bool, optional
        Whether to end with a row whose `laws` are power laws of sigma and T, against the numbers in
        the samples' names.
    follow_advice : bool, optional
        Whether to measure again as advised. A row's `applied_advice` says what was changed.
    **options
        `degree`, `method`, `model`, `direction`, `threshold`, `cutoff`, `outliers` and
        `tip_radius`, as in `acfcorr.estimate`, with lengths in metres. `masking` is "exclude",
        "include" or
        "ignore". `retrace` is True, or the number of that direction's channel. `shape`, `spectrum`
        and `areal` are True for those results. `band` is "auto", the longest wavelength, or
        (shortest, longest).

    Returns
    -------
    list of Measurement
        A row for each file and channel, in order. A row has `file`, `channel`, and either an
        `error` or a `result`, which is a Roughness in metres. Print a row for its report.

    References
    ----------
    D. Necas, "Self-consistent autocorrelation for finite-area bias correction in roughness
    measurement", Eng. Res. Express 6 (2024) 025560, doi:10.1088/2631-8695/ad5302.

    Examples
    --------
    >>> from acfcorr.pygwy import batch
    >>> rows = batch("scans", degree=2, pool=True)
    >>> print(rows[-1].result.n_scans)
    2
    """
    require_packages()
    from .console import run_batch

    return run_batch(files, channel, pool, csv, options)


def compare(
    folder,
    out=None,
    sheet=None,
    group=None,
    reference=None,
    trend=False,
    remember=False,
    add_new=False,
    **options  # Python 2 allows no comma here.
):  # fmt: skip
    # type: (Any, Any, Any, str | None, str | None, bool, bool, bool, **Any) -> Experiment
    """Compare the roughness of the samples in a folder, from Gwyddion's console.

    This writes the tables that `acfcorr compare` writes: results.csv, pairs.csv, and at the first
    run samples.csv. Correct that sheet in a spreadsheet, and run again. The report and the figures
    need Python 3. After Cancel, the finished samples are returned. They replace no earlier tables.

    Parameters
    ----------
    folder : path
        The folder with the scans. Its subfolders are searched too.
    out : path, optional
        The folder for the results. By default it is "roughness" in `folder`.
    sheet : path, optional
        A sheet to use in place of the samples.csv in `out`. It must be saved as text.
    group : str, optional
        How the first sheet finds the samples: "folder", or a regular expression for the files'
        names. By default it guesses.
    reference : str, optional
        The name of the sample to compare with. By default it is the one that is named as a control,
        or else the first.
    trend : bool, optional
        Whether a trend is required. Without it, one is fitted where the numbers are clear.
    remember : bool, optional
        Whether to store this run's options as settings.ini in `out`. Later runs start from that
        file, and an argument wins over it.
    add_new : bool, optional
        Whether to add a guessed row to the sheet for each file that it lacks.
    **options
        `channel`, `scale` and the options of the analysis, as in `batch`. They override the choice.
        The defaults here are degree="auto", outliers="exclude", band="auto" and shape=True.

    Returns
    -------
    Experiment
        The list of rows that `batch` gives with `group`. Print it for the findings. Its `samples`
        are the pooled rows, each with its `ratios` to the reference.

    References
    ----------
    D. Necas, "Self-consistent autocorrelation for finite-area bias correction in roughness
    measurement", Eng. Res. Express 6 (2024) 025560, doi:10.1088/2631-8695/ad5302.

    Examples
    --------
    >>> from acfcorr.pygwy import compare
    >>> experiment = compare("lab")
    >>> print(len(experiment.samples))
    3
    """
    require_packages()
    from .console import run_comparison

    options.update(sheet=sheet, group=group, reference=reference, trend=trend)
    return run_comparison(folder, options, out, remember, add_new)


use_private_packages()
