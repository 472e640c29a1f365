"""Run a batch. The command line, the window and the console differ only in how they read a file
and in how they share out the work.

A batch whose rows need common options first surveys its files. Then it chooses those options,
measures each scan once, and compares any samples.
"""

from __future__ import unicode_literals

import contextlib
import os
import shutil
import tempfile

from ..core.advice import MOST_ROUNDS, with_advice
from ..report.measurement import POOLED
from ..report.units import PIXELS
from . import pooling
from .channel import is_all
from .errors import error_row, portable
from .experiment.choose import choose_for_samples, common_lengths, compared_sizes
from .experiment.findings import compare_samples, shared_scans
from .experiment.sample import MeasuredSample, Task, measure_sample
from .experiment.survey import MOST_STORED, Survey, load, survey_file
from .measure import measure_alike, measure_as_advised
from .shared_advice import shared_advice

MYPY = False
if MYPY:
    from collections.abc import Callable, Iterator, Sequence
    from typing import Any, Protocol

    from ..core.options import Options
    from ..report.left_out import LeftOut
    from ..report.measurement import Measurement
    from .experiment.sample import Illustrate
    from .experiment.samples import Samples
    from .experiment.survey import Source
    from .measure import Chosen, Measured

    class Runner(Protocol):
        """What shares out the work, as `Workers` in app/workers.py does."""

        @property
        def each(self):
            # type: () -> Callable[..., Any]
            pass

        @property
        def checkpoint(self):
            # type: () -> Callable[[], None]
            pass


def measure_file(source, options, keep, chosen, follow_advice):
    # type: (Source, Options, bool, dict[str, Chosen], bool) -> list[Measured]
    """Return a row for each wanted channel of a file, with the channel itself if `keep` is set.

    `chosen` holds the options that the batch has chosen, for each lateral unit. Whatever goes wrong
    becomes an error row, so that a batch goes on.
    """
    try:
        measure, measured = measure_as_advised if follow_advice else measure_alike, []
        for channel, scan in load(source, options):
            row = measure(source.file, channel, options, scan, chosen.get(channel.lateral_unit))
            measured.append((row, channel if keep else None))
        return measured
    except Exception as error:
        return [(error_row(source.file, options, error), None)]


@contextlib.contextmanager
def _with_storage(sources):
    # type: (Sequence[Source]) -> Iterator[list[Source]]
    """A context in which each source has a place for a temporary copy, if there is room for any."""
    try:
        folder = tempfile.mkdtemp(prefix=str("acfcorr-"))
    except EnvironmentError:
        yield list(sources)
        return
    try:
        yield [s.replace(stored=os.path.join(folder, str(i))) for i, s in enumerate(sources)]
    finally:
        shutil.rmtree(folder, ignore_errors=True)


class _Outcome(object):
    """What one pass over the files has given so far.

    files    The rows of each file that is in no sample, by its place in the batch.
    samples  Each sample that is finished, by its name.
    last     The rows that follow all others: those of a pool, or of trends.
    """

    def __init__(self):
        # type: () -> None
        self.files = {}  # type: dict[int, list[Measured]]
        self.samples = {}  # type: dict[str, MeasuredSample]
        self.last = []  # type: Sequence[Measurement]

    def measured(self, names):
        # type: (Sequence[str]) -> list[Measured]
        """Return the rows in order. Each of the samples `names` ends in its pooled row."""
        rows = []  # type: list[Measured]
        for sample in (self.samples[name] for name in names if name in self.samples):
            rows += [sample.scans[place] for place in sorted(sample.scans)] + [(sample.pool, None)]
        rows += [item for place in sorted(self.files) for item in self.files[place]]
        return rows + [(row, None) for row in self.last]


def _count_results(measured):
    # type: (Sequence[Measured]) -> int
    return sum(row.result is not None for row, _ in measured)


class Driver(object):
    """A batch whose finished rows, in `measured`, outlive an interruption.

    pool           Whether to end with the pooled row.
    samples        The samples to pool and compare, or None.
    follow_advice  Whether to measure again as advised. Scans that are pooled or compared all get
                   the same options. Otherwise each follows its own advice.
    assign         A function that is given the Survey of each file, and returns the `samples`.
    illustrate     A function whose result becomes the `illustration` of each scan of a sample.
    """

    assign = None  # type: Callable[[Sequence[Survey]], Samples] | None
    illustrate = None  # type: Illustrate | None

    def __init__(self, sources, options, pool=False, samples=None, follow_advice=False):
        # type: (Sequence[Source], Options, bool, Samples | None, bool) -> None
        self.samples, self._sources, self._options = samples, sources, options
        self._pool, self._follow_advice = pool, follow_advice
        self._outcome, self._keep = _Outcome(), 0
        self._surveys = []  # type: list[Survey]

    @property
    def measured(self):
        # type: () -> list[Measured]
        """The rows so far in order, each with its channel where that was kept."""
        return self._outcome.measured(self.samples.names if self.samples else [])

    @property
    def left_out(self):
        # type: () -> dict[int, LeftOut]
        """The scans that their samples do not count, by their places in the batch."""
        return {p: why for s in self._outcome.samples.values() for p, why in s.left_out.items()}

    def run(self, runner, keep=0):
        # type: (Runner, int) -> None
        """Measure the files, and keep the channels of the first `keep`."""
        self._keep = keep
        if not self._needs_survey():
            self._measure(runner, self._sources, self._options, self._outcome)
            return
        with _with_storage(self._sources) as with_storage:
            self._survey(runner, with_storage)
            sources = [s.replace(error=own.error) for s, own in zip(with_storage, self._surveys)]
            if self.assign:
                self.samples = self.assign(self._surveys)
            self._measure(runner, sources, self._options, self._outcome)
            if self._follow_advice and (self._pool or self.samples):
                self._follow_shared_advice(runner, sources)

    def _needs_survey(self):
        # type: () -> bool
        """Return whether some option is to be chosen once for all rows."""
        options, sources = self._options, self._sources
        has_many_rows = len(sources) > 1 or any(is_all(source.channel) for source in sources)
        has_pixels = PIXELS in (options.band_unit, options.cutoff_unit)
        return bool(
            self.samples
            or self.assign
            or (options.band == "auto" and has_many_rows)
            or (self._pool and (has_pixels or self._follow_advice))
        )

    def _survey(self, runner, sources):
        # type: (Runner, Sequence[Source]) -> None
        with_degree = self._options.degree == "auto" and bool(self.samples or self.assign)
        settings = self._options, with_degree, MOST_STORED // max(len(sources), 1)
        tasks = {place: (source,) + settings for place, source in enumerate(sources)}
        found = runner.each(
            survey_file, tasks, "Reading", None, lambda _, e: Survey(error=portable(e))
        )
        self._surveys = [found[place] for place in range(len(sources))]

    def _follow_shared_advice(self, runner, sources):
        # type: (Runner, Sequence[Source]) -> None
        applied, refused = {}, False  # type: Chosen, bool
        for _ in range(MOST_ROUNDS):
            advice = dict(applied, **shared_advice([row for row, _ in self.measured]))
            if advice == applied:
                break
            again, names = _Outcome(), self.samples.names if self.samples else []
            self._measure(runner, sources, with_advice(self._options, advice), again)
            refused = _count_results(again.measured(names)) < _count_results(self.measured)
            if refused:
                break
            self._outcome, applied = again, advice
        for row, _ in self.measured:
            row.record_applied(applied)
            if refused and row.pooled:
                row.add_note("Some advice was not followed, as a scan would lose its result.")

    def _measure(self, runner, sources, options, outcome):
        # type: (Runner, Sequence[Source], Options, _Outcome) -> None
        """Choose the common options, and put the rows of all files into the `outcome`."""
        if self.samples:
            self._measure_samples(runner, sources, self.samples, options, outcome)
            return
        glances = [glance for survey in self._surveys for glance in survey.channels]
        chosen = common_lengths(glances, options, self._pool)
        self._measure_files(runner, dict(enumerate(sources)), options, chosen, outcome)
        if self._pool:
            by_channel = any(is_all(source.channel) for source in sources)
            try:
                outcome.last = pooling.pool(outcome.measured([]), options, by_channel, chosen)
            except MemoryError as error:
                outcome.last = [error_row(POOLED, options, error)]
                outcome.last[0].pooled = True

    def _measure_files(self, runner, sources, options, chosen, outcome):
        # type: (Runner, dict[int, Source], Options, dict[str, Chosen], _Outcome) -> None
        """Measure files that are in no sample."""

        def failed(place, error):
            # type: (int, Exception) -> list[Measured]
            return [(error_row(sources[place].file, options, error), None)]

        own_advice = self._follow_advice and not (self._pool or self.samples)
        is_pooled = self._pool and not self.samples
        tasks = {
            place: (source, options, is_pooled or place < self._keep, chosen, own_advice)
            for place, source in sources.items()
        }
        runner.each(measure_file, tasks, "Measuring", outcome.files, failed)

    def _measure_samples(self, runner, sources, samples, options, outcome):
        # type: (Runner, Sequence[Source], Samples, Options, _Outcome) -> None
        """Measure the samples, and compare those that are finished, even after an interruption."""
        files = {name: {} for name in samples.names + [""]}  # type: dict[str, dict[int, Source]]
        for place, name in enumerate(samples.of_files):
            if name is not None:
                files[name][place] = sources[place]
        glances = {
            name: [
                glance for place in sorted(files[name]) for glance in self._surveys[place].channels
            ]
            for name in samples.names
        }
        sizes = compared_sizes(glances)
        chosen = choose_for_samples(glances, sizes, options)

        def task(name):
            # type: (str) -> Task
            return Task(
                sources=files[name],
                options=options,
                chosen=chosen,
                size=sizes.get(name),
                illustrate=self.illustrate,
                keep=self._keep,
                checkpoint=runner.checkpoint,
                is_tidied=samples.is_tidied,
            )

        def failed(name, error):
            # type: (str, Exception) -> MeasuredSample
            rows = {p: error_row(s.file, options, error) for p, s in files[name].items()}
            pool = pooling.pooled_row([], [], options, chosen)
            return MeasuredSample(scans={p: (row, None) for p, row in rows.items()}, pool=pool)

        tasks = {name: (task(name),) for name in samples.names}
        try:
            runner.each(measure_sample, tasks, "Measuring", outcome.samples, failed)
            self._measure_files(runner, files[""], options, chosen, outcome)
        finally:
            _assign_rows(outcome, options)
            pools = [outcome.samples[n].pool for n in samples.names if n in outcome.samples]
            shared = shared_scans(samples, sources, self._surveys)
            for pool in pools:
                pool.shared_scans = shared.get(pool.name_of_sample, {})
            outcome.last = compare_samples(pools, samples, options)


def _assign_rows(outcome, options):
    # type: (_Outcome, Options) -> None
    """Write the name of its sample on each row."""
    for name, sample in outcome.samples.items():
        for row in [row for row, _ in sample.scans.values()] + [sample.pool]:
            row.group = name
            if row.result and options.degree == "auto":
                row.result = row.result.replace(degree_note="chosen once for all samples")
    for row, _ in (item for items in outcome.files.values() for item in items):
        row.group = ""
        row.add_note("The name matches no sample.")
