"""Dates and times in the names of files and folders."""

from __future__ import unicode_literals

import re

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


def without_dates(name):
    # type: (str) -> str
    """Return a name without the dates in it."""
    return _DATE_AS_WORD.sub("", name)
