"""A writer for each format that a release read. Formats are only ever added.

Each holds the heights NM, in nanometres, at a step of 20 nm, as far as it can hold a scale.
"""

import struct

import numpy as np
import openpyxl
import tifffile
from gwyfile.objects import GwyContainer, GwyObject, GwySIUnit
from PIL import Image, PngImagePlugin

from helpers import DX, Z, write_gwy
from reference import write_gsf, write_surf, write_wsxm

NM = np.rint(Z[:24, :40] * 1e9 + 100)
X = 20 * np.arange(40)
LEVELS = NM.astype("u2")
GWYDDION_KEYS = {"XReal": 8e-7, "YReal": 4.8e-7, "ZMin": 0, "ZMax": 65535e-9}
GWYDDION_KEYS |= {"XYUnit": "m", "ZUnit": "m", "Title": "Height"}


def table(rows, header="", separator="\t", encoding="utf-8"):
    lines = [separator.join(map(str, row)) for row in rows]
    return lambda path: path.write_text(header + "\n".join(lines) + "\n", encoding)


def workbook(rows):
    def write(path):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(list(row))
        book.save(path)

    return write


def gwyddions_png(path):
    keys = PngImagePlugin.PngInfo()
    for key, value in GWYDDION_KEYS.items():
        keys.add_text(f"Gwy::{key}", str(value))
    Image.fromarray(LEVELS).save(path, pnginfo=keys)


def pgm(keys):
    header = "".join(f"# Gwy::{key} {value}\n" for key, value in keys.items())
    content = f"P5\n{header}40\n24\n65535\n".encode() + NM.astype(">u2").tobytes()
    return lambda path: path.write_bytes(content)


def graph(path):
    curve = GwyObject("GwyGraphCurveModel", {"xdata": X * 1e-9, "ydata": NM[0] * 1e-9})
    units = {"x_unit": GwySIUnit(unitstr="m"), "y_unit": GwySIUnit(unitstr="m")}
    model = GwyObject("GwyGraphModel", {"curves": [curve], **units}, {"curves": "O"})
    GwyContainer({"/0/graph/graph/1": model}).tofile(str(path))


def nanofocus(path):
    header = bytearray(3468)
    struct.pack_into("<2d", header, 16, 0.0, 65534e-3)
    struct.pack_into("<2I2d", header, 1368, 40, 24, 500.0, 500.0)
    path.write_bytes(header + LEVELS.tobytes())


EXPORT = "# Channel: Height\n# Width: 0.8 µm\n# Height: 0.48 µm\n# Value units: nm\n"
SDF = (
    "aISO-1.0\nManufacID = x\nCreateDate = 050120261000\nModDate = 050120261000\nNumPoints = 40\n"
    "NumProfiles = 24\nXscale = 2.0E-8\nYscale = 2.0E-8\nZscale = 1.0E-9\nZresolution = -1\n"
    "Compression = 0\nDataType = 7\nCheckType = 0\n*\n"
)
XYZ = [(20 * j, 20 * i, z) for (i, j), z in np.ndenumerate(NM)]
HEADING = ["x (nm)", "z (nm)"]
IMAGE, BARE, PROFILE = (NM * 1e-9, DX), (NM, 1), (NM[0] * 1e-9, DX)
# By the file's name: the writer, and the heights and the step to be read.
FORMATS = {
    "scan.gwy": (lambda path: write_gwy(path, NM * 1e-9), *IMAGE),
    "graph.gwy": (graph, *PROFILE),
    "scan.gsf": (lambda path: write_gsf(path, NM * 1e-9), *IMAGE),
    "scan.npy": (lambda path: np.save(path, NM), *BARE),
    "export.txt": (table(NM, EXPORT), *IMAGE),
    "matrix.csv": (table(NM, separator=","), *BARE),
    "wide.txt": (table(NM, encoding="utf-16"), *BARE),
    "axes.csv": (table([["", *X], *([X[i], *row] for i, row in enumerate(NM))], "", ";"), NM, 20),
    "column.txt": (table(zip(NM[0])), NM[0], 1),
    "listed.txt": (table(zip(NM.flat), "XRes = 40\nYRes = 24\n"), *BARE),
    "profile.csv": (table([HEADING, *zip(X, NM[0])], separator=","), *PROFILE),
    "profiles.txt": (table([HEADING * 2, *zip(X, NM[0], X, NM[1])]), NM[:2] * 1e-9, DX),
    "scan.xyz": (table([["x (nm)", "y (nm)", "z (nm)"], *XYZ]), *IMAGE),
    "scan.sdf": (table([*NM, "*"], SDF, " "), *IMAGE),
    "profile.xlsx": (workbook([HEADING, *zip(X, NM[0])]), *PROFILE),
    "matrix.xlsx": (workbook(NM), *BARE),
    "float.tif": (lambda path: tifffile.imwrite(path, NM.astype("f4")), *BARE),
    "bytes.tif": (lambda path: tifffile.imwrite(path, NM.astype("u1")), *BARE),
    "lzw.tif": (lambda path: Image.fromarray(LEVELS).save(path, compression="tiff_lzw"), *BARE),
    "grey.png": (lambda path: Image.fromarray(LEVELS).save(path), *BARE),
    "gwyddion.png": (gwyddions_png, *IMAGE),
    "grey.pgm": (pgm({}), *BARE),
    "gwyddion.pgm": (pgm(GWYDDION_KEYS), *IMAGE),
}
# These stand for all that a converter reads.
CONVERTED = {
    "scan.sur": (lambda path: write_surf(path, NM, NM < 0, flag=0), NM * 1e-9, 1e-9),
    "scan.top": (lambda path: write_wsxm(path, NM), NM[::-1, ::-1] * 3e-8 / np.ptp(NM), 15e-6 / 40),
}
# And this for those of SurfaceTopography.
LAST_RESORT = {"scan.nms": (nanofocus, NM * 1e-9, 5e-7)}
