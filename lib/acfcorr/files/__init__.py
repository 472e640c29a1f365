"""Readers and writers. Python 3."""
