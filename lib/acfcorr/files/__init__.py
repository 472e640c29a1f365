"""Readers and writers. Python 3. A path goes in, and channels in base units come out.

Start at `reading.py`, which chooses the reader.
"""
