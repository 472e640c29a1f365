"""Compare the samples of a batch, which come from the names of its files and not from a sheet."""

from __future__ import unicode_literals

from ..core.numerics.record import REQUIRED
from ..measuring.batch import Outcome, following_shared_advice
from ..measuring.measure import Procedure
from ..measuring.survey import surveyed
from .compare import compare
from .plan import plan
from .records import Experiment
from .run import run

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.options import Options
    from ..measuring.stopping import Runner
    from ..measuring.survey import Source, Survey
    from .design import Design
    from .plan import Plan
    from .run import Illustrate


class ComparedGroups(Outcome):
    """The rows of a batch with samples, and the `plan` by which they were measured."""

    plan = REQUIRED  # type: Plan

    @property
    def experiment(self):
        # type: () -> Experiment
        """The same rows, as a report takes them."""
        return Experiment(self.rows, plan=self.plan, is_complete=self.is_complete)


def compare_groups(sources, design, options, runner, follows_advice=False, illustrate=None):
    # type: (Sequence[Source], Design, Options, Runner, bool, Illustrate | None) -> Outcome
    """Measure and compare. If the user stops it, the Outcome has the finished samples."""

    def once(procedure):
        # type: (Procedure) -> ComparedGroups
        planned = plan(surveys, design, procedure)
        done = run(planned, runner, illustrate)
        rows, channels = compare(planned, done.rows), [channel for _, channel in done.measured]
        measured = list(zip(rows, channels + [None] * (len(rows) - len(channels))))
        return ComparedGroups(measured=measured, is_complete=done.is_complete, plan=planned)

    asked = Procedure(asked=options, applied_advice={} if follows_advice else None)
    surveys = []  # type: Sequence[Survey]
    try:
        with surveyed(sources, options, runner, options.degree == "auto") as surveys:
            return following_shared_advice(once, asked) if follows_advice else once(asked)
    except KeyboardInterrupt:
        return Outcome(measured=[], is_complete=False)
