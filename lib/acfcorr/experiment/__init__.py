"""Compare samples, in five steps: survey, plan, run, compare and write."""
