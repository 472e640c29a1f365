import pytest

from acfcorr.app import comparison


@pytest.fixture
def quick(tmp_path, monkeypatch, request):
    """Work in a new folder. Drawing takes most of the time, so only some tests do it."""
    monkeypatch.chdir(tmp_path)
    if "figures" not in request.node.name:
        monkeypatch.setattr(comparison, "figures_of", lambda *_: {})
