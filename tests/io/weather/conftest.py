from tests.weather.conftest import chania, load_log, load_text, pvgis_json, pvgis_rows  # noqa: F401
