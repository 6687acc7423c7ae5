"""Plain words for the keys, columns and catalog entries whose own names won't do."""

# A name's ending and its unit, the longer endings first. ¤ stands for the currency.
UNITS = {
    "kg_co2_kwh": "kg CO₂/kWh", "kg_co2_kwp": "kg CO₂/kWp", "kg_co2_m2": "kg CO₂/m²",
    "kg_co2_m3": "kg CO₂/m³", "kg_co2_kg": "kg CO₂/kg", "kg_co2": "kg CO₂", "per_kwh": "¤/kWh",
    "per_kwp": "¤/kWp", "per_kw": "¤/kW", "per_m2": "¤/m²", "per_m3": "¤/m³", "per_kg": "¤/kg",
    "per_l": "¤/L", "per_module": "¤ each", "per_month": "¤ a month", "per_k": "1/K",
    "kwh_m2": "kWh/m²", "l_h_m2": "L/(h m²)", "w_m2k": "W/(m² K)", "j_m2k": "J/(m² K)",
    "m2k_w": "m² K/W", "w_mk": "W/(m K)", "kj_kgk": "kJ/(kg K)", "kj_kg": "kJ/kg",
    "kg_m3": "kg/m³", "w_m2": "W/m²", "pct_k": "%/K", "l_day": "L a day", "pa_s": "Pa s",
    "m_s": "m/s", "w_k": "W/K", "kwh": "kWh", "kw": "kW", "kpa": "kPa", "kg": "kg", "pct": "%",
    "ach": "an hour", "years": "years", "days": "days", "hours": "hours", "minutes": "minutes",
    "m2": "m²", "m3": "m³", "m": "m", "c": "°C", "k": "K", "l": "L", "h": "h",
}  # fmt: skip

# A key or a column, with its words; and after a bar its unit, if the name doesn't end in it.
# Prices, lives and rates are in cosim.money.inputs.
WORDS = {
    "simulation.start": "first day", "simulation.end": "last day",
    "simulation.step_minutes": "time step", "building.engine": "building model",
    "building.idf": "EnergyPlus model", "building.length_m": "length, east to west",
    "building.width_m": "width, north to south", "building.window_fraction": "glazed share",
    "building.gains_w_m2": "heat from people and equipment",
    "building.electric_gains_pct": "electric share of that heat",
    "building.infiltration_ach": "air changes", "building.conditioned": "heated and cooled",
    "roof.existing_reflectance": "reflectance of today's roof",
    "roof.existing_emittance": "emittance of today's roof", "roof.ageing": "soiling of the coat",
    "roof.wash_years": "time between washings", "roof.thickness_m": "coat's thickness",
    "scene.boxes": "obstacles", "array.count": "number of modules", "array.tilt": "tilt|°",
    "array.azimuth": "azimuth|°", "array.cooling": "cooling of the modules",
    "array.losses_pct": "DC losses", "array.dc_ac_ratio": "DC/AC ratio",
    "array.soiling_pct": "loss to dirt", "array.x_m": "field's centre, east",
    "array.y_m": "field's centre, north", "array.thermal_model": "temperature model",
    "module.v_mp": "voltage at maximum power|V", "module.i_mp": "current at maximum power|A",
    "module.v_oc": "open-circuit voltage|V", "module.i_sc": "short-circuit current|A",
    "module.power_pct_k": "temperature coefficient of power", "module.noct_c": "NOCT",
    "module.v_oc_pct_k": "temperature coefficient of voltage",
    "module.i_sc_pct_k": "temperature coefficient of current", "pcm.thickness_m": "PCM thickness",
    "pcm.max_temperature_c": "highest allowed temperature", "spray.threshold_c": "spray starts at",
    "pvt.draw_l_day": "hot water use", "pvt.eta0": "optical efficiency",
    "pvt.a1": "loss coefficient|W/(m² K)", "pvt.a3": "wind coefficient|J/(m³ K)",
    "economics.years": "length of the project|years",
    "economics.inverter_share_pct": "inverter's share of the PV price",
    "economics.electricity_kg_co2_kwh": "emissions of the grid",
    "economics.heat_kg_co2_kwh": "emissions of bought heat", "tariff.periods": "time-of-use prices",
    "fmu.path": "FMU", "trnsys.path": "TRNSYS file", "load_file.path": "load file",
    "price_file.path": "price file", "export_price_file.path": "export price file",
    "npv": "net present value|¤", "npv_p10": "net present value in a bad case|¤",
    "npv_p90": "net present value in a good case|¤", "pays_pct": "chance that it pays",
    "extra_investment": "cost|¤", "investment": "cost of the plant|¤",
    "yearly_benefit": "yearly saving|¤", "yearly_benefit_aged": "yearly saving when aged|¤",
    "yearly_bill": "yearly electricity bill|¤", "life_cycle_cost": "life-cycle cost|¤",
    "plant_npv": "plant's net present value|¤", "lcoe": "cost of a kWh|¤",
    "lcoe_real": "real cost of a kWh|¤", "irr_pct": "rate of return", "ac_kwh": "PV energy",
    "dc_kwh": "DC energy", "ac_gain_kwh": "PV gain", "ac_gain_pct": "PV gain",
    "final_yield_h": "yield|kWh/kWp", "rating_kw": "rating|kWp", "module_count": "modules",
    "net_electricity_kwh": "electricity gained", "temp_cell_max_c": "highest cell temperature",
    "temp_cell_p98_c": "98th percentile of cell temperature",
    "temp_cell_mean_c": "mean cell temperature", "temp_roof_max_c": "highest roof temperature",
    "temp_operative_max_c": "highest room temperature", "room_cooler_k": "fall of the room's peak",
    "avoided_kg_co2": "yearly emissions avoided", "embodied_kg_co2": "embodied emissions",
    "overheating_degree_hours": "severity of overheating|K h", "poa_kwh_m2": "light on the fronts",
    "poa_back_kwh_m2": "light on the backs", "hvac_electric_kwh": "electricity for HVAC",
    "hvac_fuel_kwh": "fuel for HVAC", "pcm_kg": "mass of PCM", "water_m3": "water use",
    "pcm_over_limit_hours": "time above the PCM's limit", "heat_useful_kwh": "hot water made",
    "odds.weather_spread_pct": "spread of sunshine between years",
}  # fmt: skip
CAPITALS = {"pv", "pcm", "pvt", "cop", "hvac", "dc", "ac", "npv", "irr", "utc"}

# The values of choices, and catalog entries. Any other is shown as it was typed.
NAMES = {
    "roof.coating": {
        "plain": "plain roof", "existing": "existing roof", "custom": "custom coating",
        "sikalastic": "Sikalastic", "elastokryl": "Elastokryl",
    },
    "array.cooling": {
        "none": "no cooling", "pcm": "PCM cooling", "spray": "water spray", "pvt": "PVT collectors",
    },
    "array.mounting": {
        "rack": "open racks", "close": "close to the roof", "east-west": "east-west racks",
    },
    "array.wiring": {"string": "strings"},
    "array.count": {"fill": "as many modules as fit"},
    "array.thermal_model": {"physical": "heat balance"},
    "array.module": {
        "spr-x21-345": "SunPower SPR-X21-345", "rec350tp2s-72": "REC REC350TP2S 72",
        "flex-03-500w": "MiaSolé FLEX-03 500W", "fs-6450a": "First Solar FS-6450A",
        "na-e130l5": "Sharp NA-E130L5", "na-f121": "Sharp NA-F121", "lx-10m": "Luxor LX-10M",
        "108hc-420": "Heliene 108HC-420", "lr7-54hvh-490m": "LONGi LR7-54HVH-490M",
        "lr7-54hvd-480m": "LONGi LR7-54HVD-480M", "jkm650n-bdv": "Jinko JKM650N-BDV",
        "rsm132-700bhdg": "Risen RSM132-8-700BHDG", "custom": "custom module",
    },
    "pcm.material": {"rt27": "Rubitherm RT27", "rt31": "Rubitherm RT31", "custom": "custom PCM"},
    "pcm.container": {"steel-box": "steel box", "copper-tubes": "copper tubes"},
    "spray.supply": {"mains": "mains water", "rain": "rainwater", "both": "rain and mains water"},
    "pvt.collector": {
        "volther-excell": "Volther Excell", "pvthermau280": "PVTHERMAU280", "solink": "SOLINK",
        "warmtepomppaneel": "PVT Warmtepomppaneel", "fegen-csk6": "FEGEN CSK6",
        "saar-unglazed": "unglazed PVT of htw saar", "saar-glazed": "glazed PVT of htw saar",
        "dedalos-1-7": "Dedalos 1.7", "phaethon-sa170": "Phaethon SA170", "c2000d12c": "C2000D12c",
        "flatinmaster-2000": "FLATINMASTER 2000", "custom": "custom collector",
    },
    "building.roof_type": {
        "concrete": "concrete roof", "steel-deck": "steel-deck roof", "timber": "timber roof",
    },
    "building.engine": {
        "energyplus": "EnergyPlus", "mock": "simplified building model", "fmu": "FMU",
        "trnsys-output": "TRNSYS results",
    },
    "tariff.metering": {
        "net-billing": "net billing", "net-metering": "net metering",
        "yearly-netting": "yearly netting",
    },
    "weather": {"chania": "Chania"},
}  # fmt: skip

# The lines of a cash flow, and what an option buys.
LINES = {
    "pcm": "PCM", "container": "PCM container", "electricity": "Electricity bought",
    "exports": "Electricity sold", "residual_value": "Value left at the end",
    "needed_work": "Work needed anyway",
}  # fmt: skip
