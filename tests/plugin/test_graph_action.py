import gwy
import numpy as np
from numpy.testing import assert_allclose
from session import DX, GRAPH, Z, cancel, choose, graphs, ok, open_image, read_into, run

from acfcorr import estimate
from reference import direct_acf


def graph_of(values, first_lag=0):
    model, curve = gwy.GraphModel(), gwy.GraphCurveModel()
    curve.set_data((DX * (first_lag + np.arange(len(values)))).tolist(), values.tolist())
    model.add_curve(curve)
    model.set_property("si-unit-x", gwy.SIUnit("m"))
    model.set_property("si-unit-y", gwy.SIUnit("m^2"))
    return (gwy.Graph(model),)


def assert_corrected(container, degree):
    (graph,) = graphs(container)
    expected = estimate(Z, DX, degree, "inversion")
    assert_allclose(graph.get_curve(1).get_ydata()[:30], expected.corrected_acf[:30], 1e-7)
    assert "%#.4g nm" % (1e9 * expected.sigma) in graph.get_curve(1).get_property("description")


def test_a_cut_graph_needs_the_row_length():
    container, texts = open_image(), []
    steps = read_into(texts), ok, choose(n_samples=260, degree=2, method="inversion"), ok
    run(GRAPH, graph_of(direct_acf(Z, 2, 60)), *steps)
    assert "full row length" in texts[0]
    assert_corrected(container, 2)


def test_a_whole_graph_suggests_the_row_length_of_its_image():
    container = open_image()
    run(GRAPH, graph_of(direct_acf(Z, 0, 260)), choose(method="inversion"), ok)
    assert_corrected(container, 0)


def test_other_graphs_are_refused():
    container, texts = open_image(), []
    run(GRAPH, graph_of(direct_acf(Z, 0, 60), first_lag=5), read_into(texts), ok)
    run(GRAPH, graph_of(np.arange(50.0)), choose(n_samples=260), read_into(texts), cancel)
    run(GRAPH, (gwy.Graph(gwy.GraphModel()),), read_into(texts), ok)
    for text, cause in zip(texts, ["start at lag 0", "not an ACF", "no curve"]):
        assert cause in text
    assert not graphs(container)
