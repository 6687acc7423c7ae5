"""Labels and units of result columns and cash-flow lines. A scenario key's are on its field."""

# The ending of a column's name and its unit, the longer endings first. ¤ stands for the currency.
UNITS = {
    "kg_co2": "kg CO₂", "per_kwh": "¤/kWh", "per_kwp": "¤/kWp", "per_kw": "¤/kW", "per_m2": "¤/m²",
    "per_m3": "¤/m³", "per_kg": "¤/kg", "kwh_m2": "kWh/m²", "w_m2k": "W/(m² K)", "w_m2": "W/m²",
    "m_s": "m/s", "kwh": "kWh", "kw": "kW", "kg": "kg", "pct": "%", "years": "years",
    "days": "days", "hours": "hours", "minutes": "minutes", "m2": "m²", "m3": "m³", "m": "m",
    "c": "°C", "k": "K", "l": "L", "h": "h",
}  # fmt: skip

# A column whose own name won't do as a label; and its unit, if the name doesn't end in it.
COLUMN_LABELS = {
    "npv": ("net present value", "¤"),
    "npv_p10": ("net present value in a bad case", "¤"),
    "npv_p90": ("net present value in a good case", "¤"),
    "pays_pct": ("chance that it pays", ""),
    "extra_investment": ("cost", "¤"),
    "investment": ("cost of the plant", "¤"),
    "yearly_benefit": ("yearly saving", "¤"),
    "yearly_benefit_aged": ("yearly saving when aged", "¤"),
    "yearly_bill": ("yearly electricity bill", "¤"),
    "life_cycle_cost": ("life-cycle cost", "¤"),
    "plant_npv": ("plant's net present value", "¤"),
    "lcoe": ("cost of a kWh", "¤"),
    "lcoe_real": ("real cost of a kWh", "¤"),
    "irr_pct": ("rate of return", ""),
    "ac_kwh": ("PV energy", ""),
    "dc_kwh": ("DC energy", ""),
    "ac_gain_kwh": ("PV gain", ""),
    "ac_gain_pct": ("PV gain", ""),
    "final_yield_h": ("yield", "kWh/kWp"),
    "rating_kw": ("rating", "kWp"),
    "module_count": ("modules", ""),
    "net_electricity_kwh": ("electricity gained", ""),
    "temp_cell_max_c": ("highest cell temperature", ""),
    "temp_cell_p98_c": ("98th percentile of cell temperature", ""),
    "temp_cell_mean_c": ("mean cell temperature", ""),
    "temp_roof_max_c": ("highest roof temperature", ""),
    "temp_operative_max_c": ("highest room temperature", ""),
    "room_cooler_k": ("fall of the room's peak", ""),
    "avoided_kg_co2": ("yearly emissions avoided", ""),
    "embodied_kg_co2": ("embodied carbon", ""),
    "overheating_degree_hours": ("severity of overheating", "K h"),
    "poa_kwh_m2": ("plane-of-array irradiation", ""),
    "poa_back_kwh_m2": ("rear irradiation", ""),
    "hvac_electric_kwh": ("electricity for HVAC", ""),
    "hvac_fuel_kwh": ("fuel for HVAC", ""),
    "pcm_kg": ("mass of PCM", ""),
    "water_m3": ("water use", ""),
    "pcm_over_limit_hours": ("time above the PCM's limit", ""),
    "heat_useful_kwh": ("hot water made", ""),
}
CAPITALS = {"pv", "pcm", "pvt", "cop", "hvac", "dc", "ac", "npv", "irr", "utc"}

# The lines of a cash flow, and what an option buys.
LINES = {
    "pcm": "PCM", "container": "PCM container", "electricity": "Electricity bought",
    "exports": "Electricity sold", "residual_value": "Value left at the end",
    "needed_work": "Work needed anyway",
}  # fmt: skip
