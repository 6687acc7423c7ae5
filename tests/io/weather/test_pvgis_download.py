"""`cosim weather fetch`, against a stand-in for PVGIS on the loopback interface."""

import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from cosim.cli.weather import app
from cosim.diagnostics.codes.weather import WeatherCode
from cosim.errors import InputError
from cosim.io.weather import pvgis_download
from cosim.weather import load_weather

BUSY = '{"message": "Site is overloaded"}'


@pytest.fixture
def pvgis(tmp_path, monkeypatch):
    """Gives its `answers` in turn: a status and a body, or a way to fail."""
    state, done = SimpleNamespace(answers=[], asked=[], pauses=[]), threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.asked.append(self.path)
            status, body = state.answers.pop(0)
            if status:
                self.send_response(status)
                if status == 429:
                    self.send_header("Retry-After", "7")
                self.end_headers()
            if body is None:
                done.wait()
            else:
                self.wfile.write(body.encode())

        def log_message(self, *arguments):
            pass

    def run(*answers):
        state.answers = list(answers)
        arguments = ["fetch", "--lat", "45", "--lon", "8", "-o", str(tmp_path / "w.epw")]
        return CliRunner().invoke(app, arguments, catch_exceptions=False).output

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(pvgis_download, "sleep", state.pauses.append)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        local = (
            f"http://127.0.0.1:{server.server_port}/api{pvgis_download.URL.partition('/api')[2]}"
        )
        monkeypatch.setattr(pvgis_download, "URL", local)
        state.run = run
        yield state
        done.set()
        server.shutdown()


def test_a_named_version_is_asked_for_again_while_busy(tmp_path, pvgis, pvgis_json):
    assert "trying again" in pvgis.run((429, BUSY), (529, BUSY), (200, pvgis_json))
    assert pvgis.asked == ["/api/v5_3/tmy?lat=45.0&lon=8.0&outputformat=json"] * 3
    assert pvgis.pauses == [7, 5]  # as the server asks, and then our own
    (tmp_path / "w.json").write_text(pvgis_json, encoding="utf-8")
    fetched = load_weather(tmp_path / "w.epw")
    assert fetched.data.equals(load_weather(tmp_path / "w.json").data)
    assert [n.values["version"] for n in fetched.notes if n.code is WeatherCode.PVGIS_DOWNLOAD] == [
        "5.3"
    ]


@pytest.mark.parametrize(
    ("answers", "words"),
    [
        ([(529, BUSY)] * 4, r"HTTP 529.*4 tries"),
        ([(400, '{"message": "Location over the sea."}')], "refused the request: Location over"),
        ([(404, "<html>")], "has been retired"),
        ([(500, "")], "PVGIS failed"),
        ([(200, "<html>Please sign in</html>")], "didn't answer with a typical year"),
        ([(None, "")], "closed the connection"),
        ([(None, None)], "was reached, but is slow"),
        ([(200, None)], "was reached, but is slow"),
    ],
)
def test_failures(tmp_path, monkeypatch, pvgis, answers, words):
    if "slow" in words:
        monkeypatch.setattr(pvgis_download, "ANSWER_S", 0.2)
    with pytest.raises(InputError, match=words):
        pvgis.run(*answers)
    assert len(pvgis.asked) == len(answers)
    assert not (tmp_path / "w.epw").exists()


def test_unreachable(monkeypatch, pvgis):
    with socket.socket() as closed:  # ours, and not listening
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setattr(pvgis_download, "URL", f"http://127.0.0.1:{closed.getsockname()[1]}")
        with pytest.raises(InputError, match="can't be reached"):
            pvgis.run()
