"""A sample sheet of format 1, as a user has stored it, opens whole."""

import numpy as np

from acfcorr.app.batch import compare
from helpers import DX, Z, write_gwy
from reference import close_to

FORMAT_1 = (
    "\ufefffile,sample,include,Dose (mGy),series,channel,step,xy_unit,z_unit,note\r\n"
    '"a.gwy","\'-low","yes",0.5,"wet","Height","","","",""\r\n'
    '"in/b.txt","high","yes",2,"dry","","20","nm","um","a note"\r\n'
    '"c.png","","no","","","","","","","A picture, not a scan."\r\n'
)


def test_every_column_keeps_its_meaning(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "roughness").mkdir()
    (tmp_path / "roughness" / "samples.csv").write_bytes(FORMAT_1.encode())
    write_gwy(tmp_path / "a.gwy")
    np.savetxt(tmp_path / "in" / "b.txt", 3e6 * Z)
    experiment = compare(tmp_path, reference="-low")
    high, low = experiment.samples
    found = [(sample.group, sample.position, sample.series) for sample in (low, high)]
    assert found == [("-low", 0.5, "wet"), ("high", 2, "dry")] and experiment.axis == "Dose (mGy)"
    assert high.result.dx == close_to(DX) and high.ratios["sigma"].value == close_to(3)
    assert [each.note() for each in experiment.left_out] == ["A picture, not a scan."]
