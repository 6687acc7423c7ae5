"""Download a typical meteorological year from PVGIS's web service.

pvlib's client drops the HTTP status of an error response, which we need to retry when it is busy.
"""

import re
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from time import monotonic, sleep
from urllib.parse import urlsplit

import requests

from cosim.diagnostics import Note
from cosim.diagnostics.codes.weather import WeatherCode
from cosim.errors import InputError
from cosim.io.options import WeatherOptions
from cosim.io.weather.pvgis import read_pvgis_json
from cosim.io.weather.raw_weather import RawWeather

VERSION = "5.3"
"""Pinned, because the unversioned address changes its data with each new version."""
URL = f"https://re.jrc.ec.europa.eu/api/v{VERSION.replace('.', '_')}"
PAUSES_S = (2.0, 5.0, 15.0)
CONNECT_S, ANSWER_S = 15.0, 120.0
# Rate limited; overloaded; and three gateway errors.
_BUSY = (429, 529, 502, 503, 504)
_LONGEST_PAUSE_S = 60
_LARGEST_BYTES = 20_000_000  # a year is 1.5 MB
_MANUAL_DOWNLOAD = "or download a TMY file from PVGIS's web page and use that."


def download_typical_year(
    options: WeatherOptions,
    url: str | None = None,
    report: Callable[[str], object] = lambda text: None,
) -> RawWeather:
    """Download the typical year at the options' site. `report` is told of each retry."""
    url = (url or URL).rstrip("/")
    query = {"lat": str(options.latitude), "lon": str(options.longitude), "outputformat": "json"}
    text = _download(url, query, report)
    if '"tmy_hourly"' not in text:
        raise InputError(f"{url} didn't answer with a typical year. Check --url.")
    raw = read_pvgis_json(text, Path("PVGIS's answer"), options)
    today = datetime.now(UTC).replace(hour=0, minute=0, second=0, microsecond=0)
    url_version = re.search(r"/v(\d+)_(\d+)$", url)
    version = f"{url_version[1]}.{url_version[2]}" if url_version else None
    raw.notes.append(Note(WeatherCode.PVGIS_DOWNLOAD, version=version, day=today))
    return raw


def _download(url: str, query: dict[str, str], report: Callable[[str], object]) -> str:
    for pause_s in (*PAUSES_S, None):
        status, text, retry_after = _request(url, query)
        if status not in _BUSY:
            break
        if pause_s is None:
            raise InputError(
                f"PVGIS is still busy (HTTP {status}) after {len(PAUSES_S) + 1} tries. "
                f"Try again in a few minutes, {_MANUAL_DOWNLOAD}"
            )
        if retry_after.isdecimal():
            pause_s = max(pause_s, min(float(retry_after), _LONGEST_PAUSE_S))
        report(f"PVGIS is busy (HTTP {status}); trying again in {pause_s:g} s.")
        sleep(pause_s)
    if status == 200:
        return text
    if status >= 500:
        raise InputError(f"PVGIS failed (HTTP {status}). Try again later, {_MANUAL_DOWNLOAD}")
    if message := re.search(r'"message"\s*:\s*"([^"]{1,300})', text):
        raise InputError(f"PVGIS refused the request: {message[1]}")
    raise InputError(
        f"{url} answered with HTTP {status}. If that version of PVGIS has been retired, give "
        "a newer one's address with --url."
    )


def _request(url: str, query: dict[str, str]) -> tuple[int, str, str]:
    """One request's HTTP status, its body, and its Retry-After header."""
    body, answered, start = bytearray(), False, monotonic()
    timeout_error = InputError(
        f"PVGIS was reached, but is slow: it gave no complete response in {ANSWER_S:g} s. "
        f"Try again later, {_MANUAL_DOWNLOAD}"
    )
    try:
        with requests.get(f"{url}/tmy", query, timeout=(CONNECT_S, ANSWER_S), stream=True) as reply:
            answered = True
            for chunk in reply.iter_content(16_384):
                body += chunk
                if len(body) > _LARGEST_BYTES:
                    raise InputError(f"{url} didn't answer with a typical year. Check --url.")
                if monotonic() - start > ANSWER_S:
                    raise timeout_error
            text = body.decode("utf-8", "replace")
            return reply.status_code, text, reply.headers.get("Retry-After", "")
    except requests.ReadTimeout as error:
        raise timeout_error from error
    except (OSError, ValueError) as error:  # every error of the requests package is an OSError
        if isinstance(error, ValueError):
            raise InputError(f"--url: '{url}' is not an address like {URL}.") from error
        if answered and monotonic() - start > ANSWER_S:
            raise timeout_error from error
        if answered or "Connection aborted" in str(error):
            raise InputError(
                f"PVGIS closed the connection. Try again, {_MANUAL_DOWNLOAD}"
            ) from error
        raise InputError(
            f"{urlsplit(url).hostname} can't be reached ({type(error).__name__}). "
            f"Check the connection, {_MANUAL_DOWNLOAD}"
        ) from error
