"""Text tables: bytes go in, and channels come out.

decoding -> dialect -> table      the one parser: lines, cells, and blocks of numbers
headings, metadata, axes, roles   what the header and the columns say
xyz, profiles, matrix, export     a recogniser for each layout; `../text_reader.py` tries them
acf                               the curve that `refit` takes
"""
