"""The sun's position and the extraterrestrial irradiance in each hour."""

from functools import cached_property

import numpy as np
import pandas as pd

from cosim.io.weather.site import Site


class HourlySun:
    """The sun over the hours that start at `index`, in the site's standard time."""

    def __init__(self, site: Site, index: pd.DatetimeIndex) -> None:
        import pvlib

        middle = (index + pd.Timedelta(hours=0.5 - site.utc_offset_h)).tz_localize("UTC")
        position = pvlib.solarposition.ephemeris(middle, site.latitude, site.longitude)
        elevation, azimuth = np.radians(position[["elevation", "azimuth"]].to_numpy().T)
        sin_lat, cos_lat = np.sin(np.radians(site.latitude)), np.cos(np.radians(site.latitude))
        sin_declination = sin_lat * np.sin(elevation) + cos_lat * np.cos(elevation) * np.cos(
            azimuth
        )
        self._cos_zenith_mean = sin_lat * sin_declination
        self._cos_zenith_amplitude = cos_lat * np.sqrt(1 - sin_declination**2)
        self.hour_angle: np.ndarray = (position["solar_time"].to_numpy() - 12) * np.pi / 12
        """At mid-hour [rad], positive after noon."""
        self.index = index
        self.dni_extra: np.ndarray = pvlib.irradiance.get_extra_radiation(
            index.day_of_year.to_numpy()
        )
        """Extraterrestrial normal irradiance [W/m²]."""

    def cos_zenith(self, lag_h: float = 0.0) -> np.ndarray:
        """The cosine of the zenith angle at `lag_h` after mid-hour; negative at night."""
        return self._cos_zenith_mean + self._cos_zenith_amplitude * np.cos(
            self.hour_angle + lag_h * np.pi / 12
        )

    def slices(self, lag_h: float = 0.0, count: int = 12) -> np.ndarray:
        """`cos_zenith` through each hour, with a column for each of `count` equal parts."""
        offsets = (np.arange(count) + 0.5) / count - 0.5
        return np.column_stack([self.cos_zenith(lag_h + offset) for offset in offsets])

    @cached_property
    def mean_cos_zenith(self) -> np.ndarray:
        """The hourly mean cosine of the zenith angle, 0 at night: horizontal beam / DNI."""
        return self.slices().clip(min=0).mean(axis=1)

    @cached_property
    def zenith(self) -> pd.Series:
        """The zenith angle [°] that goes with `mean_cos_zenith`, in the form that pvlib takes."""
        return pd.Series(np.degrees(np.arccos(self.mean_cos_zenith)), self.index)

    @cached_property
    def ghi_extra(self) -> np.ndarray:
        """The hourly mean extraterrestrial irradiance on the horizontal [W/m²]."""
        return self.dni_extra * self.mean_cos_zenith

    @cached_property
    def is_night(self) -> np.ndarray:
        """Whether the sun stays below civil twilight throughout each hour."""
        return np.maximum(self.cos_zenith(-0.5), self.cos_zenith(0.5)) < np.sin(np.radians(-6))
