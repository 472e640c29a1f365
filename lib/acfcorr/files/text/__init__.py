"""Text tables: bytes go in, and channels come out.

decoding, dialect, blocks, table  the one parser: lines, cells, runs of numbers, and tables
leftovers                         the numbers outside a table: refused, or left out with a note
headings, metadata, axes, roles   what the header and the columns say
wrapping                          images that are listed on one line, or in lines of any length
xyz, profiles, matrix, export     a recogniser for each layout; `../text_reader.py` tries them
acf                               the curve that `refit` takes
"""
