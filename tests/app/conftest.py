import http.client
import os
import sys
from urllib.parse import parse_qs, urlencode, urlsplit

import pytest

from tools.driving import running_app


@pytest.fixture(scope="module")
def beside(tmp_path_factory):
    """What lies outside the page's folder. The system's opener is one that only notes what it is given."""
    place = tmp_path_factory.mktemp("app").resolve()
    (place / "programs").mkdir()
    for name in ("xdg-open", "open"):
        (place / "programs" / name).write_text(f'#!/bin/sh\necho "$1" >> "{place}/opened"\n')
        (place / "programs" / name).chmod(0o755)
    return place


@pytest.fixture(scope="module")
def app(beside, own_configuration_folder):
    if sys.platform == "win32":
        pytest.skip("These tests use shell scripts, links, and names that Windows does not allow")
    environment = os.environ | {"PATH": f"{beside / 'programs'}{os.pathsep}{os.environ['PATH']}"}
    with (beside / "errors").open("w") as errors, running_app(beside / "desk", environment, errors) as running:
        yield running


@pytest.fixture
def ask(app):
    """One request to the server that these tests started. `token=None` leaves the token out."""
    parts = urlsplit(app.address)

    def request(path, method="GET", body=None, headers=None, **query):
        query = {"token": parse_qs(parts.query)["token"][0]} | query
        connection = http.client.HTTPConnection(parts.hostname, parts.port, timeout=120)
        target = f"{path}?{urlencode({name: each for name, each in query.items() if each is not None})}"
        connection.request(method, target, body, headers or {})
        response = connection.getresponse()
        response.text = response.read().decode(errors="replace")
        connection.close()
        return response

    return request
