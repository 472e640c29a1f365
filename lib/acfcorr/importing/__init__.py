"""Channels, and what Gwyddion's importers leave in them: titles, gaps, scales and the log."""
