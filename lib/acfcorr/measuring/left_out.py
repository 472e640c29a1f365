"""The files that a pool or an experiment leaves out, and the words for each reason."""

from __future__ import unicode_literals

from collections import OrderedDict, namedtuple

from ..common.text import listed

MYPY = False
if MYPY:
    from collections.abc import Sequence

# A kind of file, as `one` and as `several` are called. `note` is what the sheet says of such a
# file, and `{}` in it stands for the detail. `cause` ends the words "Not counted, ...".
Reason = namedtuple("Reason", "one several note cause")

PICTURE = Reason("picture", "pictures", "A picture, not a scan.", "")
DOCUMENT = Reason("document", "documents", "Not a scan.", "")
UNREADABLE = Reason(
    "unreadable file",
    "unreadable files",
    "It cannot be read as a scan: {}.",
    "as they could not be read",
)
UNREACHABLE = Reason(
    "folder or link out of reach", "folders or links out of reach", "It cannot be read: {}.", ""
)
NO_IMAGE = Reason(
    "table that is no image", "tables that are no images", "Not an image, unlike the others.", ""
)
NO_SAMPLE = Reason("file in no sample", "files in no sample", "The name matches no sample.", "")
BY_SHEET = Reason(
    "file that the sheet excludes",
    "files that the sheet excludes",
    "The sheet excludes it.",
    "by choice",
)
NO_RESULT = Reason("failed scan", "failed scans", "No result: {}.", "as they gave no result")
NOT_HEIGHT = Reason(
    "file without heights",
    "files without heights",
    "Its channel, {}, is not a height. If the file has one, name it in the column channel.",
    "as they are not heights",
)
COPY = Reason(
    "copy of a scan",
    "copies of scans",
    "An export, a crop or the other direction of {}, and so no new place.",
    "as a copy or the other direction is no new place",
)
NO_SCALE = Reason(
    "file without units",
    "files without units",
    "It has no units, and counts once the columns step and z_unit give them, as in 19.5nm and nm.",
    "as they have no units",
)
OTHER_UNITS = Reason(
    "file in other units",
    "files in other units",
    "Its units differ from those of the sample's other scans.",
    "as they have other units",
)


class LeftOut(namedtuple("LeftOut", "file reason detail sheets_note")):
    """A `file` that does not count, its Reason, and any `detail`, such as its original.

    `sheets_note` is what the sheet says of it, if the sheet has set it to "no".
    """

    __slots__ = ()

    def __new__(cls, file, reason, detail="", sheets_note=""):
        # type: (str, Reason, str, str) -> LeftOut
        return super(LeftOut, cls).__new__(cls, file, reason, detail, sheets_note)

    def note(self):
        # type: () -> str
        """Return the reason as a sentence or two."""
        return "%s" % (self.sheets_note or self.reason.note.replace("{}", self.detail))


def by_reason(left_out):
    # type: (Sequence[LeftOut]) -> dict[Reason, list[str]]
    """Return the names of the files for each reason."""
    files = OrderedDict()  # type: dict[Reason, list[str]]
    for each in left_out:
        files.setdefault(each.reason, []).append(each.file)
    return files


def pool_notes(left_out):
    # type: (Sequence[LeftOut]) -> list[str]
    """Return the notes of a pooled row, which name the scans that it does not count."""
    found = by_reason(left_out).items()
    remedies = {NO_SCALE: " (give them with --step and --z-unit)"}
    text = "Not counted, %s%s: %s."
    return [text % (r.cause, remedies.get(r, ""), ", ".join(files)) for r, files in found]


def counts(left_out):
    # type: (Sequence[LeftOut]) -> str
    """Return how many files of each kind there are, as in "2 pictures and 1 copy of a scan"."""
    found = by_reason(left_out).items()
    return listed(["%d %s" % (len(files), r.several if files[1:] else r.one) for r, files in found])
