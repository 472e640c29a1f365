"""The command `compare`: from a folder to findings."""

from __future__ import annotations

import sys
from argparse import Namespace

from ...measuring.experiment.folder import Request
from ...report.experiment_summary import not_written, notices
from ..workers import Workers
from .commands import print_json, scale_of, usage_errors
from .measuring_flags import options_of


def compare_command(arguments: Namespace) -> int:
    """Compare the samples in a folder. The status is 1 if a scan or a required trend failed."""
    from ..comparison import Comparison

    with usage_errors(arguments):
        names = "folder out sheet group reference trend channel".split()
        request = Request(
            scale=scale_of(arguments),
            options=options_of(arguments),
            **{name: getattr(arguments, name) for name in names},
        )
        comparison = Comparison(request, arguments.timeout, arguments.columns)
    try:
        with Workers(jobs=arguments.jobs, progress=True) as workers:
            with usage_errors(arguments):
                comparison.measure(workers)
            comparison.write(workers)
    except KeyboardInterrupt:
        if not comparison.experiment.is_complete:
            comparison.write(Workers(jobs=1))
        raise
    finally:
        experiment = comparison.experiment
        if experiment and arguments.json:
            print_json(experiment)
            unwritten = [] if experiment.is_written else [not_written(experiment)]
            for notice in notices(experiment) + unwritten:
                print(f"acfcorr: {notice}", file=sys.stderr)
        elif experiment:
            print(experiment.text(), flush=True)
    return int(experiment.has_errors())
