"""The quantities that data loggers measure, and the column names in use for them.

Names are compared by their words, in any order, ignoring the unit and words like "mean".
"""

from dataclasses import dataclass
from types import MappingProxyType

from cosim.diagnostics.codes.tables import TableCode
from cosim.io.headings import units


@dataclass(frozen=True)
class Quantity:
    """A measured quantity. `name` is its column in our own tables, which follows pvlib."""

    name: str
    description: str
    units: units.Units
    common_names: str
    """Comma-separated names that can mean nothing else."""
    generic_names: str = ""
    """Ambiguous names, used when no column has a common one. A single letter needs a unit."""
    similar_pattern: str = "(?!)"
    """A pattern for columns that might hold it. They are named in a warning if none is read."""
    generic_name_warning: TableCode | None = None
    """The warning for a column that has only a generic name, if the results depend on it."""
    outdoor: bool = False
    """Whether "out" in a name means outdoors. For irradiance it means outgoing."""
    among_words: bool = False
    """Whether a common name also matches among unknown words, as in "Deck dry bulb"."""


_GENERIC_IRRADIANCE_NAMES = (
    "irradiance, irrad, radiation, rad, irradiation, insolation, solar, pyranometer, "
    "einstrahlung, strahlung, radiacion, radiacao, irradiancia, rayonnement, irraggiamento, "
    "ακτινοβολία"
)
_SIMILAR_TO_TEMPERATURE = r"temp|θερμοκρ|\bt ?(air|amb|a|out|ext|2)\b"
_SIMILAR_TO_IRRADIANCE = r"rad|sol|slr|strahl|stral|rayon|pyran|ακτινοβ|short ?wave|\bsw"

_ALL = (
    Quantity(
        "temp_air",
        "air temperature",
        units.TEMPERATURE,
        "air temperature, air temp, t air, ambient temperature, ambient temp, amb temp, t amb, "
        "ambient, dry bulb, dry bulb temperature, dry bulb temp, dbt, ta, t2m, temp out, "
        "outdoor temperature, outdoor temp, outside temperature, outside temp, t out, t ext, "
        "lufttemperatur, außentemperatur, umgebungstemperatur, température air, "
        "température extérieure, temperatura aire, temperatura ambiente, temperatura exterior, "
        "temperatura ar, temperatura ar bulbo seco, temperatura aria, temperatura esterna, "
        "luchttemperatuur, buitentemperatuur, θερμοκρασία αέρα, θερμοκρασία περιβάλλοντος",
        "temperature, temp, t, t avg, t mean, temperatur, temperatura, temperatuur, θερμοκρασία",
        _SIMILAR_TO_TEMPERATURE,
        outdoor=True,
        among_words=True,
    ),
    Quantity(
        "temp_dew",
        "dew point",
        units.TEMPERATURE,
        "dew point, dew point temperature, dew point temp, dew pt, dew, t dew, td, d2m, taupunkt, "
        "point rosée, punto rocío, ponto orvalho, pto orvalho, temperatura ponto orvalho, "
        "punto rugiada, dauwpunt, σημείο δρόσου",
        similar_pattern=r"dew|taup|rosee|rocio|orvalho",
        outdoor=True,
        among_words=True,
    ),
    Quantity(
        "relative_humidity",
        "relative humidity",
        units.HUMIDITY,
        "rh, rel humidity, rel hum, air rh, air humidity, hum air, r hum, luftfeuchte, "
        "luftfeuchtigkeit, relative feuchte, rel feuchte, relative luftfeuchtigkeit, "
        "humidité relative, humedad relativa, umidade relativa, umidade relativa ar, "
        "umidità relativa, luchtvochtigheid, σχετική υγρασία",
        "humidity, hum, feuchte, humidité, humedad, umidade, umi, umidità, υγρασία",
        r"hum|\brh|feucht|umid|vocht|υγρασ",
        outdoor=True,
        among_words=True,
    ),
    Quantity(
        "pressure",
        "air pressure",
        units.PRESSURE,
        "air pressure, atmospheric pressure, atm pressure, atmos pressure, station pressure, "
        "surface pressure, barometric pressure, absolute pressure, abs pressure, press, pres, "
        "p air, p atm, pa, bp, luftdruck, pression, pression atmosphérique, presión, "
        "presión atmosférica, pressão, pressão atmosférica, pressão atmosférica nível estação, "
        "pressione, luchtdruk, πίεση, ατμοσφαιρική πίεση",
        "p",
        r"pres|baro|druck|πιεσ",
    ),
    Quantity(
        "sea_level_pressure",
        "air pressure at sea level",
        units.PRESSURE,
        "pressure msl, slp, mslp, qnh, relative pressure, rel pressure, barometer, barom, bar",
    ),
    Quantity(
        "ghi",
        "global horizontal irradiance",
        units.IRRADIANCE,
        "global horizontal irradiance, global horizontal radiation, global horizontal, "
        "global horiz, glob hor, glob hor rad, global radiation, global irradiance, "
        "global solar radiation, global rad, glob rad, global, global psp, solar radiation, "
        "solar rad, sol rad, s rad, solar irradiance, solar irrad, "
        "slr, slr fd, slr tf, sw in, sw down, swd, swdr, shortwave radiation, shortwave in, "
        "shortwave radiation in, shortwave down, incoming shortwave, downwelling shortwave, rg, "
        "globalstrahlung, solarstrahlung, sonneneinstrahlung, rayonnement global, "
        "rayonnement solaire, radiación global, radiación solar, radiação global, "
        "radiação solar, radiazione globale, radiazione solare, globale straling, "
        "ηλιακή ακτινοβολία, ολική ακτινοβολία",
        _GENERIC_IRRADIANCE_NAMES,
        rf"ghi|glob|{_SIMILAR_TO_IRRADIANCE}",
        generic_name_warning=TableCode.IRRADIANCE_ASSUMED_HORIZONTAL,
        among_words=True,
    ),
    Quantity(
        "dni",
        "direct normal irradiance",
        units.IRRADIANCE,
        "direct normal irradiance, direct normal radiation, direct normal, dir norm rad, "
        "beam normal, bni",
        similar_pattern=r"dni|dire[ck]t(?!ion)|beam|pyrhel",
    ),
    Quantity(
        "dhi",
        "diffuse horizontal irradiance",
        units.IRRADIANCE,
        "diffuse horizontal irradiance, diffuse horizontal radiation, diffuse horizontal, "
        "diffuse horiz, diff hor, diff hor rad, diffuse radiation, diffuse irradiance, diffuse, "
        "dif, sw dif, diffusstrahlung, rayonnement diffus, radiación difusa, radiação difusa, "
        "radiazione diffusa, διάχυτη ακτινοβολία",
        similar_pattern=r"dhi|diff?us|\bdiff?\b",
    ),
    Quantity(
        "beam_horizontal",
        "direct irradiance on the horizontal",
        units.IRRADIANCE,
        "direct horizontal, direct horizontal irradiance, direct horizontal radiation, "
        "beam horizontal irradiance, beam hor, dir hor rad, bhi, ebh",
    ),
    Quantity(
        "infrared",
        "long-wave irradiance from the sky",
        units.IRRADIANCE,
        "ghi infrared, longwave down, longwave in, longwave radiation in, incoming longwave, "
        "downwelling longwave, downwelling ir, lwd, lw down, lw in, gegenstrahlung",
        similar_pattern=r"long ?wave|infra|\blw|pyrgeo",
    ),
    Quantity(
        "wind_speed",
        "wind speed",
        units.SPEED,
        "ws, wspd, wind spd, w speed, wind velocity, wind vel, windgeschwindigkeit, "
        "vitesse vent, velocidad viento, vel viento, velocidade vento, vel vento, "
        "velocità vento, windsnelheid, ταχύτητα ανέμου",
        "wind, speed, wv, ff, anemometer, vent, viento, vento, άνεμος",
        r"wind|\bws|sknt|anemo|vi?ento|\bvent$|ανεμ",
        among_words=True,
    ),
    Quantity(
        "wind_direction",
        "wind direction",
        units.ANGLE,
        "wind dir, wd, wdir, windrichtung, direction vent, dirección viento, dir viento, "
        "direção vento, dir vento, direzione vento, windrichting, διεύθυνση ανέμου",
        "direction, dir, wind",
        r"direction|\bw? ?dir\b|\bwd|richt|direcc|direcao|διευθ",
        among_words=True,
    ),
    Quantity("wind_u", "eastward wind", units.SPEED, "u10, eastward wind, zonal wind", "u"),
    Quantity("wind_v", "northward wind", units.SPEED, "v10, northward wind, meridional wind", "v"),
    Quantity(
        "rain",
        "rain",
        units.DEPTH,
        "rainfall, r amount, rain amount, precipitation, precip, prec, prcp, ppt, niederschlag, "
        "regen, pluie, précipitations, lluvia, precipitación, chuva, precipitação, pioggia, "
        "precipitazione, neerslag, βροχή, βροχόπτωση",
        "p, daily rain, day rain, rain today, daily precip, rain accumulation, accumulated rain, "
        "cumulative rain, rain cum, precip accum, accumulated precipitation, rain counter, "
        "yearly rain, year rain",
        r"\brain|(ly|day|event)rain|prec|nieders|regen|plui|lluv|chuva|piogg|βροχ",
    ),
    Quantity(
        "poa_global",
        "plane-of-array irradiance",
        units.IRRADIANCE,
        "poa, poa irradiance, poa pyranometer, g poa, plane array, plane array irradiance, gti, "
        "global tilted irradiance, tilted irradiance, in plane irradiance, glob inc",
        f"{_GENERIC_IRRADIANCE_NAMES}, solar radiation, solar irradiance, g",
        rf"poa|tilt|plane|{_SIMILAR_TO_IRRADIANCE}",
        generic_name_warning=TableCode.IRRADIANCE_ASSUMED_IN_PLANE,
        among_words=True,
    ),
    Quantity(
        "temp_module",
        "module temperature",
        units.TEMPERATURE,
        "module temperature, mod temp, t mod, t module, panel temperature, pv temperature, "
        "temp pv, t pv, back module temperature, back temperature, temp back, t bom, "
        "modultemperatur, temperatura módulo, temperatura panel, θερμοκρασία πλαισίου",
        "panel temp, t panel, cell temperature, temp cell, t cell, tm",
        rf"mod|panel|cell|{_SIMILAR_TO_TEMPERATURE}",
        generic_name_warning=TableCode.TEMPERATURE_ASSUMED_MODULE_BACK,
        among_words=True,
    ),
    Quantity(
        "p_dc",
        "DC power",
        units.POWER,
        "dc power, p mp, p mpp",
        similar_pattern=r"dc.*pow|pow.*dc|\bp ?dc",
    ),
)
QUANTITIES = MappingProxyType({quantity.name: quantity for quantity in _ALL})
