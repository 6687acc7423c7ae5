"""Notes and warnings on module temperature correlations and PCM enthalpy curves."""

from cosim.diagnostics.message import Code, note, warning


class PvCode(Code):
    """Temperature correlations and phase-change materials."""

    CORRELATION_AIR_OUT_OF_RANGE = warning(
        "correlation_air_out_of_range",
        "The module temperature model {model!q} is valid for air temperatures of {low_c:g} to "
        "{high_c:g} °C. The air is outside that range for {daytime_share:.1%} of the daytime.",
        key="array.thermal_model",
    )
    CORRELATION_WIND_OUT_OF_RANGE = warning(
        "correlation_wind_out_of_range",
        "The module temperature model {model!q} is valid for wind speeds up to {max_m_s:g} m/s. "
        "The wind is stronger for {daytime_share:.1%} of the daytime.",
        key="array.thermal_model",
    )
    ENTHALPY_FILE_READ = note(
        "enthalpy_file_read",
        "Read {count} {count:plural(point|points)} from {file}, with {temp_column!q} as {temp_unit}"
        "{temp_unit_is_assumed:if( [assumed])} and {enthalpy_column!q} as {enthalpy_unit}"
        "{enthalpy_unit_is_assumed:if( [assumed])}.",
        key="pcm.enthalpy_file",
    )
    PCM_MELTING_FROM_CURVE = note(
        "pcm_melting_from_curve",
        "By its enthalpy curve, the PCM melts mostly from {start_c:.1f} to {end_c:.1f} °C, with "
        "{latent_heat_kj_kg:.0f} kJ/kg of latent heat.",
        hint="It freezes along the same curve, colder by pcm.hysteresis_k. Its other properties "
        "are those of pcm.material.",
    )
    ENTHALPY_CURVE_TRUNCATED = warning(
        "enthalpy_curve_truncated",
        "The PCM's enthalpy curve is still steep at its {is_hot_end:if(hot|cold)} end, so some "
        "latent heat may be missing.",
        hint="Beyond that end, pcm.specific_heat_kj_kgk is used.",
    )
