# coding: utf-8
"""The numbers in the names of samples, read as people write them. A date is none."""

from __future__ import division, unicode_literals

import re
import unicodedata
from collections import namedtuple

from ..common.units import parse_unit

MYPY = False
if MYPY:
    from collections.abc import Sequence

_PARTS = {
    "day": r"(?:0?[1-9]|[12]\d|3[01])",
    "month": r"(?:0?[1-9]|1[0-2])",
    "dd": r"(?:0[1-9]|[12]\d|3[01])",
    "mm": r"(?:0[1-9]|1[0-2])",
    "yy": r"[0-3]\d",
    # 2000 is more likely a quantity, as in "2000_1_2" for 2000 rpm.
    "year": r"20(?:0[1-9]|[1-3]\d)",
    "name": (
        r"(?:jan(?:uary?)?|feb(?:ruary?)?|mar(?:ch)?|apr(?:il)?|may|jun[ei]?|jul[yi]?|aug(?:ust)?"
        r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
    ),
}
_DAYS = (
    r"%(year)s[-_. ]\d\d?[-_. ]\d\d?",
    r"\d\d?[-_. ]\d\d?[-_. ]%(year)s",
    r"(?:%(day)s-%(month)s-|%(month)s-%(day)s-|%(day)s\.%(month)s\.)[1-3]\d",
    r"%(yy)s[-.]%(mm)s[-.]%(dd)s",
    r"(?:20)?%(yy)s%(mm)s%(dd)s",
    r"%(dd)s%(mm)s20\d\d",
    r"\d\d?[-_ ]?%(name)s[-_ ]?(?:20)?\d\d",
    r"%(name)s[-_ ]?\d\d?[-_, ]+20\d\d",
)
# JPK's software adds milliseconds, as in "2024.03.11-14.22.31.123".
_TIME = r"[-_ T]\d\d[-_.h]?[0-5]\d[-_.m]?[0-5]\d(?:\.\d{3})?"
# The pattern of a date, with or without a time. It needs the flag that ignores case.
DATE = "(?:%s)(?:%s)?" % ("|".join(_DAYS) % _PARTS, _TIME)
_DATE_AS_WORD = re.compile(r"(?i)(?<![a-z\d])%s(?![a-z\d])[-_ ]?" % DATE)

# `word` follows the number, as "nm" does. A label only tells samples apart, as the 2 in "S2" does.
# `digits` are the number as it was written.
Number = namedtuple("Number", "value word is_label digits")

_NUMBER = re.compile(
    # A hyphen is a minus sign only where it cannot join two words.
    r"(?P<minus>(?<![^_ =(/])[-–]|−|minus[_ ]?)?"
    # "0p5" is 0.5, as people write it in names without dots.
    r"(?P<digits>[1-9]\d{0,2}(?:,\d{3}){2,}|\d+(?:[.,p]\d+)?|(?<![^\W_])\.\d+)"
    # A power of ten follows a factor, as in "5e13" and "5x10^13", or stands bare, as in "10^13".
    r"(?:(?:e|[x×]10\^?|(?<=(?<![\d.,])10)(?P<bare>\^))(?P<power>[-+−]?\d{1,2})(?!\d))?"
    r"(?=[_ ]?(?P<word>[%°]?[^\W\d_]*))",
    re.IGNORECASE | re.UNICODE,
)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+$")
_BEFORE_LABEL = re.compile(
    r"(?iu)([^\W\d_]|#|(?<![a-z])(s|sample|specimen|no|nr|id|run|batch|wafer|chip)[-_ .]+)$"
)
_SECONDS = {"sec": 1, "second": 1, "min": 60, "minute": 60, "h": 3600, "hr": 3600, "hour": 3600}
_SECONDS.update(d=86400, day=86400, week=604800)
# `parse_unit` knows only the units of scans. These are common in the names of samples.
_OTHER_UNIT = re.compile(r"([nuµμmk]?)(M|g|[lL]|Gy|J|eV|bar|Torr|rpm|ppm|K|°?C|%|x)$")
_PREFIXES = {"n": 1e-9, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "m": 1e-3, "": 1.0, "k": 1e3}


def without_dates(name):
    # type: (str) -> str
    """Return a name without the dates in it."""
    return _DATE_AS_WORD.sub("", name)


def unit_of(word):
    # type: (str) -> tuple[float, str]
    """Return the factor and the base unit of the word after a number, such as "nm" or "hours"."""
    singular = word.lower().rstrip("s") if len(word) > 2 else word
    other = _OTHER_UNIT.match(word)
    if singular in _SECONDS:
        return float(_SECONDS[singular]), "s"
    if other:
        return _PREFIXES[other.group(1)], other.group(2).lstrip("°")
    return parse_unit(singular)


def is_unit(word):
    # type: (str) -> bool
    """Return whether a word is a unit that is known."""
    return bool(_OTHER_UNIT.match(word)) or unit_of(word)[1] in ("m", "s", "V", "W", "Pa", "Hz")


def has_decimal_comma(texts):
    # type: (Sequence[str]) -> bool
    """Return whether some number in the texts has a comma that cannot mark thousands."""
    return any(
        "," in found.group("digits")
        and (found.group("power") or not _THOUSANDS.match(found.group("digits")))
        for text in texts
        for found in _NUMBER.finditer(text)
    )


def reading_of_marks(cells, separator):
    # type: (Sequence[str], str) -> tuple[bool, list[str]]
    """Return whether a comma is decimal in a column of cells, and the cells that are unclear.

    The mark in "1,125" or "1.000" can be read in two ways. Another cell may settle that. If not,
    the `separator` of the sheet does: with commas they group thousands, and with semicolons they
    are decimal. But a decimal that looks like a thousand, beside whole numbers, is unclear.
    """
    numbers = {cell: found for cell in cells for found in _NUMBER.finditer(cell)}
    digits = {cell: found.group("digits") for cell, found in numbers.items()}
    twofold = [
        cell
        for cell, found in numbers.items()
        if re.match(r"[1-9]\d{0,2}[.,]\d{3}$", digits[cell]) and not found.group("power")
    ]
    others = [digits[cell] for cell in digits if cell not in twofold]
    if any(re.search("[.,]", each) for each in others):
        return has_decimal_comma(cells), []
    has_hundreds = any(len(each) >= 3 for each in others)

    def is_unclear(number):
        # type: (str) -> bool
        if "," in number and separator != ";":
            return separator != "," and not (has_hundreds or number.endswith("00"))
        return bool(others) and (number.endswith("0") or (has_hundreds and separator == ";"))

    is_decimal = separator == ";" and any("," in digits[cell] for cell in twofold)
    return is_decimal, [cell for cell in twofold if is_unclear(digits[cell])]


def numbers_in(text, decimal_comma=False):
    # type: (str, bool) -> list[Number]
    """Return the numbers in a text. "1,000" is a thousand, unless commas are known to be decimal.

    A time in several parts, such as "1h30min" or "1h30", is one number.
    """
    numbers, end = [], -1  # type: list[Number], int
    for found in _NUMBER.finditer(text):
        digits, word = found.group("digits"), found.group("word")
        if _THOUSANDS.match(digits) and (digits.count(",") > 1 or not decimal_comma):
            digits = digits.replace(",", "")
        power = (found.group("power") or "0").replace("−", "-")
        value = float("%se%s" % (re.sub("[,pP]", ".", digits), power))
        value = float("1e" + power) if found.group("bare") else value
        value = -value if found.group("minus") else value
        gap, end_of_word = text[end : found.start()], found.end("word")
        larger = unit_of(numbers[-1].word) if numbers and gap in ("", " ", "_") else (1.0, "")
        smaller = unit_of(word)
        if larger == (3600, "s") and (word == "m" or not (word or gap)):
            smaller = 60.0, "s"
        if larger[1] == smaller[1] == "s" and value * smaller[0] < larger[0]:
            whole = numbers[-1].value + value * smaller[0] / larger[0]
            numbers[-1] = numbers[-1]._replace(value=whole)
        else:
            is_counter = found.start() == 0 and re.match(r"0\d+[-_ ]", text) is not None
            is_label = is_counter or _BEFORE_LABEL.search(text[: found.start()]) is not None
            has_unit = is_unit(word) and found.start("word") == found.end()
            numbers.append(Number(value, word, is_label and not has_unit, found.group("digits")))
        end = end_of_word
    return numbers


def number_in_cell(text, decimal_comma):
    # type: (str, bool) -> Number | None
    """Return the number that a cell holds, with or without a unit. None if it holds other text."""
    text = unicodedata.normalize("NFKC", text).lstrip("+")
    text = re.sub(r"(?u)(?<=\d)[\s'](?=\d{3}(?!\d))", "", text)
    # A spreadsheet may group the thousands with the mark that is not its decimal one.
    if re.match(r"\W?\d{1,3}(,\d{3})+\.\d", text):
        text = text.replace(",", "")
    elif re.match(r"\W?\d{1,3}(\.\d{3})+(,\d%s)" % ("|$" if decimal_comma else ""), text):
        text, decimal_comma = text.replace(".", ""), True
    numbers = numbers_in(text, decimal_comma)
    is_plain = _NUMBER.match(text) and not text.endswith(("-", "?"))
    return numbers[0] if len(numbers) == 1 and is_plain else None


def in_one_unit(numbers):
    # type: (Sequence[Number]) -> tuple[list[float], str] | None
    """Return the values in the unit of the last one, and that unit. None if they do not convert."""
    # Zero is the same in every unit, and people leave the unit out there.
    words = [number.word for number in numbers if number.value] or [""]
    if len({unit_of(word)[1] for word in words}) > 1:
        return None
    values = [each.value * unit_of(each.word)[0] / unit_of(words[-1])[0] for each in numbers]
    return [float("%.12g" % value) for value in values], words[-1]


def _varying_number(found):
    # type: (dict[str, list[Number]]) -> list[dict[str, Number]] | None
    """Return {name: number} for each number that varies, or None if the names do not line up."""
    names = [name for name in found if found[name]]
    if len({len(found[name]) for name in names}) > 1:
        return None
    return [
        dict(zip(names, column))
        for column in zip(*[found[name] for name in names])
        if len({(number.value, unit_of(number.word)) for number in column}) > 1
    ]


def _has_two_readings(column):
    # type: (dict[str, Number]) -> bool
    """Return whether the numbers in some names, {name: number}, may mean other values."""

    def some(pattern):
        # type: (str) -> bool
        return any(re.match(pattern, number.digits) for number in column.values())

    # "05" beside "1" may be 0.5, and so may "0_5nm". "1.000" beside "500" may be a thousand.
    return (
        (some(r"0\d+$") and some(r"[1-9]$"))
        or any(re.search(r"(?u)(?<![^\W_])(?<!\d[.,])0_\d+[^\W\d_]", name) for name in column)
        or (some(r"[1-9]\d?\.\d{3}$") and some(r"[1-9]\d\d$"))
    )


def positions_of(names, labels_count=True):
    # type: (Sequence[str], bool) -> tuple[dict[str, float], str]
    """Return ({name: the number in it}, the unit of these numbers) for the names of samples.

    The number is the only one that varies between the names. Labels, such as the 2 in "S2_100nm",
    are considered only if no other number varies, and only if `labels_count`. Names without a
    number are left out, and a date is no number. Where the number is unclear, the result is
    ({}, "").
    """
    comma = has_decimal_comma(names)
    found = {name: numbers_in(without_dates(name), comma) for name in names}
    varying = _varying_number({n: [x for x in found[n] if not x.is_label] for n in names})
    if varying == [] and labels_count:
        varying = _varying_number(found)
    if not varying or len(varying) > 1 or _has_two_readings(varying[0]):
        return {}, ""
    column = varying[0]
    numbered = sorted(column, key=lambda name: column[name].value * unit_of(column[name].word)[0])
    converted = in_one_unit([column[name] for name in numbered])
    return (dict(zip(numbered, converted[0])), converted[1]) if converted else ({}, "")


def natural_order(names, positions):
    # type: (Sequence[str], dict[str, float]) -> list[str]
    """Sort names so that 2 comes before 10. Those with `positions` are in the order of these."""
    comma = has_decimal_comma(names)

    def key(name):
        # type: (str) -> tuple[list[object], str]
        parts, end = [], 0  # type: list[object], int
        for found in _NUMBER.finditer(name):
            parts += [name[end : found.start()].lower(), numbers_in(found.group(), comma)[0].value]
            end = found.end()
        return parts + [name[end:].lower()], name

    ordered = sorted(names, key=key)
    numbered = iter(sorted((n for n in ordered if n in positions), key=positions.__getitem__))
    return [next(numbered) if name in positions else name for name in ordered]
