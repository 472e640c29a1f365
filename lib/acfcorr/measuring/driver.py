"""Run a batch. The command line, the window and the console differ only in how they read a file
and in how they share out the work."""

from __future__ import unicode_literals

from ..core.advice import MOST_ROUNDS, with_advice
from ..report.measurement import Measurement
from . import measure as measuring
from . import pooling
from .channel import is_all
from .series import series_of
from .together import common_lengths, has_other_lengths, shared_advice

MYPY = False
if MYPY:
    from collections.abc import Callable, Iterable, Sequence
    from typing import Any

    from ..core.options import Options
    from .channel import Channel
    from .measure import Chosen, Measured
    from .samples import Samples

    # The name of a file, and a function that reads it and can be sent to a worker.
    Source = tuple[str, Callable[[], list[Channel]]]
    # each(function, arguments by key, title, done, failed), as in app/workers.py.
    Each = Callable[..., Any]

_OWN_CUTOFF = "These lines cannot hold the cut-off of the other scans, so they keep their own."


def _count_results(measured):
    # type: (Iterable[Measured]) -> int
    return sum(row.result is not None for row, _ in measured)


class Driver(object):
    """A batch whose finished rows, in `measured`, outlive an interruption.

    channel        A number, a title or "all", or None for each file's first height channel.
    pool           Whether to end with the pooled row.
    samples        The samples to pool and compare, or None.
    follow_advice  Whether to measure again as advised. Scans that are pooled or compared all get
                   the same options. Otherwise each follows its own advice.
    """

    def __init__(self, sources, options, channel, pool=False, samples=None, follow_advice=False):
        # type: (Sequence[Source], Options, int | str | None, bool, Samples | None, bool) -> None
        self._sources, self._options, self._channel = sources, options, channel
        self._samples, self._follow_advice = samples, follow_advice
        self._compared = bool(pool or samples)
        self._done = {}  # type: dict[int, list[Measured]]

    @property
    def measured(self):
        # type: () -> list[Measured]
        """The rows so far in order, each with its channel where that was kept."""
        return [item for place in sorted(self._done) for item in self._done[place]]

    def run(self, each, keep=0):
        # type: (Each, int) -> None
        """Measure the files, and keep the channels of the first `keep`."""
        self._run_once(each, self._options, keep, self._done)
        if self._follow_advice and self._compared:
            self._follow_shared_advice(each, keep)

    def _follow_shared_advice(self, each, keep):
        # type: (Each, int) -> None
        applied, refused = {}, False  # type: Chosen, bool
        for _ in range(MOST_ROUNDS):
            advice = dict(applied, **shared_advice([row for row, _ in self.measured]))
            if advice == applied:
                break
            again = {}  # type: dict[int, list[Measured]]
            self._run_once(each, with_advice(self._options, advice), keep, again)
            refused = sum(map(_count_results, again.values())) < _count_results(self.measured)
            if refused:
                break
            self._done, applied = again, advice
        for row, _ in self.measured:
            row.record_applied(applied)
            if refused and row.pooled:
                row.add_note("Some advice was not followed, as a scan would lose its result.")

    def _run_once(self, each, options, keep, done):
        # type: (Each, Options, int, dict[int, list[Measured]]) -> None
        """Put the rows of all files into `done`, with any pooled rows."""
        places = list(range(len(self._sources)))
        self._measure(each, places, options, keep, {}, done)
        rows = [row for place in places for row, _ in done[place]]
        lengths = common_lengths(rows, options, self._compared)
        odd = [p for p in places if any(has_other_lengths(row, lengths) for row, _ in done[p])]
        for place, again in self._measure(each, odd, options, keep, lengths, {}).items():
            if _count_results(again) >= _count_results(done[place]):
                done[place] = again
            elif options.cutoff:
                for row, _ in done[place]:
                    row.add_note(_OWN_CUTOFF)
        files = [done[place] for place in places]
        if self._samples:
            series = series_of(files, self._samples, options, each, lengths)
            done.clear()
            done[0] = series
        elif self._compared:
            measured = [item for items in files for item in items]
            pooled = pooling.pool(measured, options, is_all(self._channel), None, lengths)
            done[len(places)] = [(row, None) for row in pooled]

    def _measure(self, each, places, options, keep, lengths, done):
        # type: (Each, list[int], Options, int, dict[str, Chosen], dict[int, list[Measured]]) -> dict[int, list[Measured]]
        """Put the rows of the files at some `places` into `done`, and return that."""

        def failed(place, cause):
            # type: (int, str) -> list[Measured]
            return [(Measurement(self._sources[place][0], options, error=cause), None)]

        own_advice = self._follow_advice and not self._compared
        tasks = {
            place: self._sources[place]
            + (self._channel, options, self._compared or place < keep, lengths, own_advice)
            for place in places
        }
        each(measuring.measure_file, tasks, "Measuring", done, failed)
        return done
