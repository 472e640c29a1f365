"""Measure many files, and pool them. Fronts differ only in how they read and share the work."""

from __future__ import unicode_literals

from functools import partial

from ..common.units import PIXELS
from ..core.advice import MOST_ROUNDS
from ..core.numerics.record import REQUIRED, Frozen
from ..importing.channel import is_all
from .advice import shared_advice
from .errors import error_row
from .measure import Procedure, measure_as_advised, measure_in_batch
from .pooling import pool
from .stopping import until_stopped
from .survey import common_lengths, load, surveyed

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence
    from typing import Any, TypeVar

    from ..core.options import Options
    from .pooling import Measured
    from .rows import Measurement
    from .stopping import Runner
    from .survey import Source, Survey

    Run = TypeVar("Run", bound="Outcome")

_REFUSED = "Some advice was not followed, as a scan would lose its result."


class Outcome(Frozen):
    """The rows of a run in order. In `measured`, each has its channel where that was kept.

    If the user has stopped the run, it is not complete, and has the rows that were finished.
    """

    measured = REQUIRED  # type: Sequence[Measured]
    is_complete = True

    @property
    def rows(self):
        # type: () -> list[Measurement]
        """The rows alone."""
        return [row for row, _ in self.measured]

    def is_whole(self):
        # type: () -> bool
        """Return whether the run came to its end, and lost nothing for lack of memory."""
        return self.is_complete and not any(row.lacked_memory for row in self.rows)


def measure_file(source, procedure, follows_own_advice):
    # type: (Source, Procedure, bool) -> list[Measured]
    """Return a row for each wanted channel of a file. Whatever goes wrong becomes an error row."""
    measure = measure_as_advised if follows_own_advice else measure_in_batch
    try:
        return [
            (measure(source.file, channel, procedure, scan), channel if source.is_kept else None)
            for channel, scan in load(source, procedure.asked)
        ]
    except Exception as error:
        return [(error_row(source.file, procedure.asked, error), None)]


def measure_each(sources, procedure, runner, follows_own_advice=False):
    # type: (Sequence[Source], Procedure, Runner, bool) -> Outcome
    """Measure each file on its own."""

    def failed(place, error):
        # type: (int, Exception) -> list[Measured]
        return [(error_row(sources[place].file, procedure.asked, error), None)]

    tasks = {place: (s, procedure, follows_own_advice) for place, s in enumerate(sources)}
    done, is_complete = until_stopped(runner, measure_file, tasks, "Measuring", failed)
    measured = [item for place in sorted(done) for item in done[place]]
    return Outcome(measured=measured, is_complete=is_complete)


def following_shared_advice(run, asked):
    # type: (Callable[[Procedure], Run], Procedure) -> Run
    """Call `run`, and again with one advice for all its rows, for as long as there is any."""
    outcome, applied = run(asked), {}  # type: Run, dict[str, Any]
    for _ in range(MOST_ROUNDS if outcome.is_complete else 0):
        advice = dict(applied, **shared_advice(outcome.rows))
        if advice == applied:
            break
        again = run(asked.with_advice(advice))
        if not again.is_complete:
            return outcome.replace(is_complete=False)
        if sum(not row.result for row in again.rows) > sum(not row.result for row in outcome.rows):
            noted = [(r.with_notes(_REFUSED) if r.pooled else r, c) for r, c in outcome.measured]
            return outcome.replace(measured=noted)
        outcome, applied = again, advice
    return outcome


def _with_common_lengths(procedure, surveys, are_compared):
    # type: (Procedure, Sequence[Survey], bool) -> Procedure
    channels = [facts for survey in surveys for facts in survey.channels]
    return procedure.replace(common=common_lengths(channels, procedure.asked, are_compared))


def _measure_and_pool(sources, surveys, runner, asked):
    # type: (Sequence[Source], Sequence[Survey], Runner, Procedure) -> Outcome
    procedure = _with_common_lengths(asked, surveys, True)
    outcome = measure_each([source.replace(is_kept=True) for source in sources], procedure, runner)
    if not outcome.is_complete:
        return outcome
    try:
        pools = pool(outcome.measured, procedure, any(is_all(s.channel) for s in sources))
    except KeyboardInterrupt:
        return outcome.replace(is_complete=False)
    return outcome.replace(measured=list(outcome.measured) + [(row, None) for row in pools])


def run_batch(sources, options, runner, is_pooled=False, follows_advice=False):
    # type: (Sequence[Source], Options, Runner, bool, bool) -> Outcome
    """Measure some files, and end with their pooled row if they are pooled.

    Scans that are pooled all follow the same advice. Otherwise each follows its own.
    """
    asked = Procedure(asked=options, applied_advice={} if follows_advice else None)

    def run(files, surveys):
        # type: (Sequence[Source], Sequence[Survey]) -> Outcome
        if not is_pooled:
            procedure = _with_common_lengths(asked, surveys, False)
            return measure_each(files, procedure, runner, follows_advice)
        once = partial(_measure_and_pool, files, surveys, runner)
        return following_shared_advice(once, asked) if follows_advice else once(asked)

    has_many_rows = len(sources) > 1 or any(is_all(source.channel) for source in sources)
    has_pixels = PIXELS in (options.band_unit, options.cutoff_unit)
    shares_band = options.band == "auto" and has_many_rows
    if not (shares_band or (is_pooled and (has_pixels or follows_advice))):
        return run(sources, [])
    try:
        with surveyed(sources, options, runner) as surveys:
            return run([survey.source for survey in surveys], surveys)
    except KeyboardInterrupt:
        return Outcome(measured=[], is_complete=False)
