"""A simulated lab's folder, in the current folder, for the tests of `compare`."""

import csv
from pathlib import Path

from acfcorr.files.array_readers import gsf_bytes
from acfcorr.importing.channel import Channel
from helpers import DX, run, run_json
from reference import surface

SHEET = Path("lab/roughness/samples.csv")


def heights(sigma, seed, length=5.0, shape=(80, 160)):
    return 1e-9 * sigma * surface(shape, length, across=2.0, seed=seed)


def write(name, z, step=DX, title="Height"):
    Path("lab", name).parent.mkdir(parents=True, exist_ok=True)
    Path("lab", name).write_bytes(gsf_bytes(Channel(z, step, step, "m", "m", title)))


def lab(sigmas, places=3):
    for number, (name, sigma) in enumerate(sigmas.items()):
        for place in range(places):
            write(f"{name}/p{place}.gsf", heights(sigma, 10 * number + place))


def compared(capsys, *flags, status=0):
    rows = run_json(capsys, "compare", "lab", "--jobs=1", *flags, status=status)
    return {row["group"]: row for row in rows if row["pooled"] or row["file"] == "(trend)"}


def table(path):
    lines = Path(path).read_text("utf-8-sig").splitlines()
    return list(csv.DictReader(lines, delimiter=";" if ";" in lines[0] else ","))


def edit_sheet(change):
    rows = [row | change(row) for row in table(SHEET)]
    with SHEET.open("w", newline="", encoding="cp1252") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter=";")
        writer.writeheader()
        writer.writerows(rows)


def summary(capsys, *flags, status=0):
    """What `compare` prints, on one line."""
    code, out, err = run(capsys, "compare", "lab", "--jobs=1", *flags)
    assert code == status, out + err
    return " ".join((out + err).split())
