"""Synthetic cloudless weather from pvlib, and the same as each provider would deliver it."""

import io
import json
import zipfile
from functools import cache

import numpy as np
import pandas as pd
import pvlib

HOUR = pd.Timedelta(hours=1)
LATITUDE, LONGITUDE = 50.7931, 6.0546  # the square 3731500, 2677500 of DWD's grid; UTC+1
WIND, PRESSURE = 5.0, 99_000


@cache
def _minutes(start, days):
    times = pd.date_range(pd.Timestamp(start) - 24 * HOUR, periods=(days + 2) * 1440, freq="min")
    utc = (times + pd.Timedelta(seconds=30) - HOUR).tz_localize("UTC")
    sun = pvlib.solarposition.ephemeris(utc, LATITUDE, LONGITUDE)
    sky = pvlib.clearsky.simplified_solis(sun["elevation"])
    sky["ghi"] = sky["dhi"] + sky["dni"] * np.cos(np.radians(sun["zenith"])).clip(lower=0)
    return sky.set_axis(times)


def weather(start="2023-06-01", days=3, minutes=60, late_min=0, instants=False):
    """Rows by their start in UTC+1. Irradiance is of `late_min` later, as a mean or an instant."""
    index = pd.date_range(start, periods=days * 1440 // minutes, freq=f"{minutes}min")
    irradiance = _minutes(start, days).shift(-late_min)
    data = (
        (irradiance if instants else irradiance.resample(f"{minutes}min").mean())
        .loc[index]
        .round(1)
    )
    data["air"] = (18 + 5 * np.cos((index.hour - 15) * np.pi / 12)).to_numpy().round(1)
    data["rain"] = np.where((index.hour == 3) & (index.minute == 0), 2.0, 0.0)
    return data


def rows(form, data, shift_h=0.0):
    """A line for each row. `t` is its start plus `shift_h`, and `n` its hour from 1 to 24."""
    return "".join(
        form.format(t=row.Index + shift_h * HOUR, n=row.Index.hour + 1, r=row) + "\n"
        for row in data.itertuples()
    )


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def epw(data, location=f"Aachen,NW,DEU,made up,105010,{LATITUDE},{LONGITUDE},1,190", shift_h=0):
    data = data.set_axis(data.index + shift_h * HOUR).assign(span=data.get("span", 1))
    data["span"] = np.where(data["span"].isna(), 1, data["span"])
    row = "{t.year},{t.month},{t.day},{n},0,?,{r.air},99.9,60,99000,0,0,9999,{r.ghi},{r.dni},"
    row += "{r.dhi},0,0,0,0,270,5,5,5,20,77777,9,0,10,0.1,0,88,0.2,{r.rain},{r.span}"
    header = f"LOCATION,{location}\nDESIGN CONDITIONS,0\nDATA PERIODS,1,1,Data,Thursday,6/1,6/3\n"
    return header + rows(row, data)


def nsrdb():
    """Half-hourly instants in UTC."""
    return (
        "Source,Location ID,City,Latitude,Longitude,Time Zone,Elevation,Local Time Zone\n"
        f"NSRDB,1,-,{LATITUDE},{LONGITUDE},0,190,1\n"
        "Year,Month,Day,Hour,Minute,Clearsky GHI,GHI,Temperature,Pressure,Wind Speed\n"
    ) + rows(
        "{t.year},{t.month},{t.day},{t.hour},{t.minute},1,{r.ghi},{r.air},990,5",
        weather(minutes=30, late_min=30, instants=True),
        -0.5,
    )


def sam():
    head = f"Lat,Lng,tz,Elevation\n{LATITUDE},{LONGITUDE},1,190\n"
    head += "Year,Month,Day,Hour,Beam,Diffuse,Tdry,Pres,Wspd,RH\n"
    row = "{t.year},{t.month},{t.day},{t.hour},{r.dni},{r.dhi},{r.air},990,5,-999"
    return head + rows(row, weather())


def tmy3():
    head = f'105010,"Aachen, airport",NW,1.0,{LATITUDE},{LONGITUDE},190\n'
    head += "Date (MM/DD/YYYY),Time (HH:MM),Wspd (m/s),Dry-bulb (C),GHI (W/m^2),Tracker (degrees)\n"
    return head + rows("{t:%m/%d/%Y},{n:02}:00,5,{r.air},{r.ghi},-20", weather())


def solaranywhere():
    head = f'0,Aachen,NA,1,{LATITUDE},{LONGITUDE},190,"Data Version: 3.6 / LatLon Resolution: 0.01'
    head += ' / Averaging Method: End of Period / Copyright, L.L.C."\nObservationTime(LST),'
    head += "Global Horizontal Irradiance (GHI) W/m2,AmbientTemperature (deg C),WindSpeed (m/s),"
    head += "Liquid Precipitation (kg/m2),ObservationTime(GMT)\n"
    return head + rows("{t:%m/%d/%Y %H:%M},{r.ghi},{r.air},5,{r.rain},x", weather(), 1)


def nasa_power():
    """In the zone of the longitude, which here is UTC+0, and in the farming community's units."""
    data = weather().assign(ghi=lambda d: d["ghi"] * 0.0036, rain=lambda d: d["rain"] * 24)
    return (
        "-BEGIN HEADER-\nDates (month/day/year): 05/31/2023 through 06/03/2023 in LST\n"
        f"Location: Latitude  {LATITUDE}   Longitude {LONGITUDE}\n"
        "Elevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = 190 meters\n"
        "ALLSKY_SFC_SW_DWN  Shortwave (MJ/hr)\nPRECTOTCORR  Precipitation (mm/day)\n-END HEADER-\n"
        "YEAR,MO,DY,HR,T2M,WS10M,PS,PRECTOTCORR,ALLSKY_SFC_SW_DWN\n"
    ) + rows("{t.year},{t.month},{t.day},{t.hour},{r.air},5,99,{r.rain},{r.ghi:.5f}", data, -1)


def open_meteo():
    """With summer's offset, imperial units, and a block of days."""
    data = weather().assign(air=lambda d: d["air"] * 1.8 + 32, rain=lambda d: d["rain"] / 25.4)
    return (
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        f"{LATITUDE},{LONGITUDE},190.0,7200,Europe/Berlin,CEST\n\ntime,temperature_2m (°F),"
        "windspeed_10m (mp/h),precipitation (inch),shortwave_radiation (W/m²)\n"
        + rows("{t:%Y-%m-%dT%H:%M},{r.air:.2f},11.185,{r.rain:.5f},{r.ghi}", data, 2)
        + "\ntime,temperature_2m_max (°F)\n2023-06-01,70\n2023-06-02,70\n"
    )


def open_meteo_json():
    data = weather()
    hourly = {"time": [*data.index.strftime("%Y-%m-%dT%H:%M")], "wind_speed_10m": [18] * len(data)}
    hourly |= {"temperature_2m": [*data["air"]], "shortwave_radiation": [*data["ghi"]]}
    site = {"latitude": LATITUDE, "longitude": LONGITUDE, "elevation": 190, "timezone": "GMT"}
    units = {"time": "iso8601", "wind_speed_10m": "km/h", "temperature_2m": "°C"}
    return json.dumps(site | {"utc_offset_seconds": 0, "hourly_units": units, "hourly": hourly})


def era5(running=False):
    data = weather()  # a start in UTC+1 is the end in UTC
    table = pd.DataFrame({"ssrd": data["ghi"] * 3600, "tp": data["rain"] / 1000})
    if running:
        table = table.groupby((table.index - HOUR).date).cumsum()
    table = table.assign(t2m=data["air"] + 273.15, u10=3, v10=-4, sp=PRESSURE)
    return table.assign(latitude=LATITUDE, longitude=LONGITUDE).rename_axis("valid_time").round(6)


def solargis(typical=False):
    head = f"#File type: Solargis_TS60\n#Latitude: {LATITUDE}\n#Longitude: {LONGITUDE}\n"
    head += "#Elevation: 190.0 m a.s.l.\n#Time - Time of measurement, time reference UTC+0, "
    head += "center of the averaging interval\n#GHI - Global [Wh/m2], no data value -9\n"
    head += f"#TEMP - Air [deg. C]\n#Data:\n{'Day' if typical else 'Date'};Time;GHI;TEMP;WS;AP\n"
    day = "{t.day_of_year}" if typical else "{t:%d.%m.%Y}"
    return head + rows(day + ";{t:%H:%M};{r.ghi};{r.air};5;990", weather(), -0.5)


def solcast():
    head = "air_temp,ghi,wind_speed_10m,precipitation_rate,period_end,period\n"
    data = weather(minutes=30).assign(rain=lambda d: 2 * d["rain"])
    return head + rows("{r.air},{r.ghi},5,{r.rain},{t:%Y-%m-%dT%H:%M}:00+01:00,PT30M", data, 0.5)


def pvsyst():
    head = "PVSYST v7.4\nGeographical Site;Aachen;01/01/24 10h00\nSimulation:;Hourly values\n\n"
    head += "date;GlobInc;GlobHor;T_Amb;TArray;WindVel\n ;kW/m²;kW/m²;°C;°C;m/s\n\n"
    data = weather().assign(ghi=lambda d: d["ghi"] / 1000)
    return head + rows("{t:%d/%m/%y %H:%M};1;{r.ghi:.4f};{r.air};50;5", data).replace(".", ",")


def pvsyst_standard():
    head = f"#Meteo hourly data\n#Latitude;{LATITUDE}\n#Longitude;{LONGITUDE}\n#Altitude;190\n"
    head += "#Time Zone;1\nYear;Month;Day;Hour;Minute;GHI;Tamb;WindVel\n;;;;;W/m2;deg.C;m/sec\n"
    return head + rows("{t.year};{t.month};{t.day};{t.hour};0;{r.ghi};{r.air};5", weather())


def dwd_try(year=2015):
    head = "Rechtswert : 3731500 Meter\nHochwert : 2677500 Meter\nHoehenlage : 190 Meter ueber NN\n"
    if year == 2010:
        head = "Lage: 50°48'N <- B.   6°03'O <- L.   190 Meter über NN\n"
    data = weather().assign(beam=lambda d: d["ghi"] - d["dhi"])
    row = " 5 {t.month:2} {t.day:2} {n:2} {r.air:5} 990 999 5.0 60 {r.beam:4.0f} {r.dhi:4.0f}"
    return f"{head}RG MM DD HH     t   p  WR  WG RF    B    D\n***\n{rows(row, data)}"


def dwd_products():
    """Hourly air and wind in UTC, and radiation by hours of true solar time."""
    # On 2 June the sun is 2 minutes fast, and 6.05° E is 36 minutes behind the zone's meridian.
    irradiance = weather(late_min=34).assign(ghi=lambda d: d["ghi"] * 0.36)
    place = "Stations_id;Stationshoehe;Geogr.Breite;Geogr.Laenge;von_datum;bis_datum;Stationsname\n"
    place += f"3;100;50;6;19000101;19991231;Old\n3;190;{LATITUDE};{LONGITUDE};20000101;;Aachen\n"
    head = "STATIONS_ID;MESS_DATUM;"
    products = {
        "tu": "TT_TU;RF_TU;eor\n" + rows("  3;{t:%Y%m%d%H};{r.air};-999;eor", weather()),
        "ff": "   F;   D;eor\n" + rows("  3;{t:%Y%m%d%H};5.0;270;eor", weather()),
        "st": "FG_LBERG;MESS_DATUM_WOZ;eor\n"
        + rows("  3;2023060100:34;{r.ghi:.2f};{t:%Y%m%d%H}:00;eor", irradiance, 1),
    }
    return {
        f"stundenwerte_{name}.zip": zipped(
            {f"produkt_{name}.txt": head + text, "Metadaten_Geographie_00003.txt": place}
        )
        for name, text in products.items()
    }


def dwd_ten_minutes():
    data = weather(minutes=10).assign(ghi=lambda d: d["ghi"] * 0.06)
    row = "3;{t:%Y%m%d%H%M};{r.air};{r.ghi:.3f};5;{r.rain};eor"
    return "STATIONS_ID;MESS_DATUM;TT_10;GS_10;FF_10;RWS_10;eor\n" + rows(row, data, -5 / 6)


PLACE = {"latitude": LATITUDE, "longitude": LONGITUDE}
FILES = {
    "epw": (lambda: epw(weather()), {}),
    "epw in a zip": (lambda: zipped({"a.ddy": "x", "a.txt": "x", "a.epw": epw(weather())}), {}),
    "nsrdb": (nsrdb, {}),
    "sam": (sam, {}),
    "tmy3": (tmy3, {}),
    "solaranywhere": (solaranywhere, {}),
    "nasa power": (nasa_power, {}),
    "open-meteo": (open_meteo, {}),
    "open-meteo json": (open_meteo_json, {}),
    "era5": (lambda: era5().to_csv(), {}),
    "era5-land": (
        lambda: zipped(
            {
                "a.csv": era5(running=True).drop(columns="t2m").to_csv(),
                "b.csv": era5()[["t2m", "latitude", "longitude"]].to_csv(),
            }
        ),
        {},
    ),
    "solargis": (solargis, {}),
    "solargis typical": (lambda: solargis(typical=True), {}),
    "solcast": (solcast, PLACE),
    "pvsyst": (pvsyst, PLACE),
    "pvsyst standard": (pvsyst_standard, {}),
    "dwd try 2015": (dwd_try, {}),
    "dwd try 2010": (lambda: dwd_try(2010), {}),
    "dwd products": (lambda: zipped(dwd_products()), {}),
    "dwd ten minutes": (dwd_ten_minutes, PLACE),
}
"""Each format's maker, and the options that it can't do without."""
