"""Write checked weather as an EnergyPlus weather file."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from cosim.errors import InputError
from cosim.io import atomic
from cosim.io.tables.dates import month_number
from cosim.io.weather.epw import FIELDS, SYNTHETIC
from cosim.io.weather.epw_notes import notes_comment
from cosim.io.weather.variables import COLUMNS
from cosim.weather.model import Weather
from cosim.weather.snapshot import snapshot

_WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]


def write_epw(weather: Weather, path: Path) -> None:
    """Write weather, which may have been edited, as an EPW file. Its folder is made if need be."""
    text = epw_text(snapshot(weather))
    try:
        atomic.write(path, text.encode())
    except OSError as error:
        raise InputError(f"{path} can't be written: {error.strerror}.") from error


def epw_text(weather: Weather) -> str:
    """The text of an hourly EPW with exactly the weather's values, its notes and its extras."""
    index = weather.data.index
    columns = [_texts(part) for part in (index.year, index.month, index.day, index.hour + 1)]
    columns.append(["60,?"] * len(index))
    for name, missing in FIELDS.items():
        source = weather.data if name in COLUMNS else weather.extras.hourly
        if name in source:
            form = "%09d" if name == "weather_codes" else "%.10g"
            columns.append(_texts(source[name].fillna(missing), form))
        else:
            columns.append(["1" if name == "rain_hours" else str(missing)] * len(index))
    return "\n".join([*_header(weather), *map(",".join, zip(*columns, strict=True)), ""])


def _texts(values: pd.Series | pd.Index, form: str = "%d") -> list[str]:
    """The values as text. Formatting each distinct one only once is several times faster."""
    codes, distinct = pd.factorize(values.to_numpy())
    return np.array([form % value for value in distinct.tolist()], dtype=object)[codes].tolist()


def _header(weather: Weather) -> list[str]:
    site, header, days = weather.site, weather.extras.header, weather.data.index[::24]
    state, country, source, station = [*header.get("LOCATION", [])[1:5], "-", "-", "-", "-"][:4]
    if weather.synthetic:
        source = SYNTHETIC
    names = [re.sub(r'[\s,;"!]+', " ", n) for n in (site.name, state, country, source, station)]
    location = (site.latitude, site.longitude, site.utc_offset_h, site.elevation_m)
    leap = "Yes" if ((days.month == 2) & (days.day == 29)).any() else "No"
    holidays = [*map(_header_field, header.get("HOLIDAYS/DAYLIGHT SAVINGS", [])[1:])]
    stated = [cell.title() for cell in header.get("DATA PERIODS", [])[3:4]]
    weekday = next((day for day in stated if day in _WEEKDAYS), _WEEKDAYS[days[0].weekday()])
    comments = " ".join(", ".join(header.get(f"COMMENTS {n}", [])) for n in (1, 2))
    return [
        ",".join(["LOCATION", *names, *(f"{value:.10g}" for value in location)]),
        *(
            ",".join([keyword, *map(_header_field, header.get(keyword) or ["0"])])
            for keyword in ("DESIGN CONDITIONS", "TYPICAL/EXTREME PERIODS", "GROUND TEMPERATURES")
        ),
        ",".join(["HOLIDAYS/DAYLIGHT SAVINGS", leap, *holidays, *["0"] * (3 - len(holidays))]),
        f"COMMENTS 1,{_quoted(comments)}",
        f"COMMENTS 2,{_quoted(notes_comment(weather.notes))}",
        f"DATA PERIODS,1,1,Data,{weekday},"
        f"{days[0].month}/{days[0].day},{days[-1].month}/{days[-1].day}",
    ]


def _header_field(cell: str) -> str:
    """A header field as EnergyPlus needs it, undoing a spreadsheet's 6-Jul for 7/6, or 1,5."""
    if date := re.fullmatch(r"(\d+)-([^\W\d]+)|([^\W\d]+)-(\d+)", cell):
        month = month_number(date[2] or date[3])
        return f"{month}/{date[1] or date[4]}" if month else cell
    return cell.replace(",", "." if re.fullmatch(r"-?\d*,\d+", cell) else " ")


def _quoted(text: str) -> str:
    return '"' + " ".join(text.replace('"', "'").split()) + '"'
