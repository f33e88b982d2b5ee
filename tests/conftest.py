import os

import pytest
from cases import DATA
from helpers import hide_gdal
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile(
    "deep", settings.get_profile("quick"), derandomize=False, max_examples=1500
)
settings.register_profile("usual", settings.get_profile("quick"), max_examples=60)
settings.register_profile("brief", settings.get_profile("quick"), max_examples=20)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "usual"))


@pytest.fixture(scope="session")
def data():
    if not DATA.is_dir():
        pytest.skip("The third-party reference data is absent; see PATCHSCAPE_TEST_DATA.")
    return DATA


@pytest.fixture
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=["with GDAL", "as on the site"])
def host(request, monkeypatch):
    if request.param == "as on the site":
        hide_gdal(monkeypatch)
    return request.param
