"""Write yearly.json: the annual irradiation of rooftop modules, by Radiance. Needs `pyradiance`.

It is a reference, so it imports nothing of cosim and lays out its own geometry.
Points are metres east, north and up.
"""

import itertools
import json
import math
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pyradiance

HERE = Path(__file__).resolve().parent
WEATHER = "weather/chania.epw"
RADIANCE = Path(pyradiance.__file__).parent
HEIGHT, LONG, SHORT = 3.0, 1.559, 1.046
# The red channel has one roof and the green the other, so both get the very same rays.
ROOFS = (0.4, 0.82)
GREYS = {"module": 0.03, "wall": 0.3, "ground": 0.2}
GROUND_M = 300  # beyond it, the ground is a glow as bright as open ground
SKY_DIVISION, SUNS_AN_HOUR, BOUNCES = 6, 4, 8
SENSORS, OFFSET_M = 4000, 0.001
RAYS = {"front": 1024, "back": 576}  # from each sensor
RECEIVERS = f"""#@rfluxmtx h=u u=Y
void glow below 0 0 4 1 1 1 0
below source land 0 0 4 0 0 -1 180
#@rfluxmtx h=r{SKY_DIVISION} u=Y
void glow above 0 0 4 1 1 1 0
above source sky 0 0 4 0 0 1 180
"""
BASE = {
    "building.length_m": 10,
    "building.width_m": 10,
    "building.parapet_m": 0,
    "array.count": 18,
    "array.rows": 3,
    "array.tilt": 30,
    "array.ground_cover_ratio": 0.4,
    "array.clearance_m": 0.3,
    "array.orientation": "landscape",
    "array.mounting": "rack",
    "scene.boxes": [],
}
WIDE = {"building.length_m": 40, "building.width_m": 40}
DENSE = {
    "building.length_m": 30,
    "building.width_m": 20,
    "array.count": 112,
    "array.rows": 8,
    "array.tilt": 20,
    "array.ground_cover_ratio": 0.6,
    "array.clearance_m": 0.2,
}
TENTS = {
    "array.mounting": "east-west",
    "array.count": 48,
    "array.rows": 4,
    "array.tilt": 10,
    "array.ground_cover_ratio": 0.85,
    "array.clearance_m": 0.15,
}


def box(*numbers):
    names = ("x_m", "y_m", "length_m", "width_m", "base_m", "height_m")
    return {"scene.boxes": [dict(zip(names, numbers, strict=True))]}


# Name, changes to the base, and the same scene without its parapet or boxes.
SCENES = (
    ("base", {}, None),
    ("clearance 0.1", {"array.clearance_m": 0.1}, None),
    ("clearance 1.0", {"array.clearance_m": 1.0}, None),
    ("roof 40 x 40", WIDE, None),
    ("parapet 1.0", {"building.parapet_m": 1.0}, "base"),
    (
        "parapet 0.5, clearance 0.1",
        {"building.parapet_m": 0.5, "array.clearance_m": 0.1},
        "clearance 0.1",
    ),
    ("neighbour to the south", box(-5, -16, 20, 10, 0, 12), "base"),
    ("neighbour to the west", box(-14, -5, 10, 20, 0, 15), "base"),
    ("plant room", WIDE | box(18, 12, 4, 3, 3, 2.5), "roof 40 x 40"),
    ("dense", DENSE, None),
    ("dense, parapet 1.2", DENSE | {"building.parapet_m": 1.2}, "dense"),
    ("portrait", {"array.orientation": "portrait", "array.count": 16, "array.rows": 2}, None),
    ("east-west", TENTS, None),
)


def run(command, folder, given=b""):
    program, *arguments = command.split()
    paths = {
        "PATH": f"{RADIANCE / 'bin'}{os.pathsep}{os.environ['PATH']}",
        "RAYPATH": f".{os.pathsep}{RADIANCE / 'lib'}",
    }
    return subprocess.run(
        [RADIANCE / "bin" / program, *arguments],
        input=given,
        stdout=subprocess.PIPE,
        cwd=folder,
        env=os.environ | paths,
        check=True,
    ).stdout


def yearly_sky(folder):
    """The Perez sky's patches, the ground first [kWh/m²/sr], and the file's GHI [kWh/m²]."""
    hours, site = pvlib.iotools.read_epw(HERE.parents[2] / WEATHER, coerce_year=2017)
    minutes = np.arange(60) + 0.5
    times = hours.index.repeat(60) + pd.to_timedelta(np.tile(minutes, len(hours)), "min")
    sun = pvlib.solarposition.ephemeris(times, site["latitude"], site["longitude"])
    risen = sun["elevation"].to_numpy().reshape(-1, 60) > 0.5
    lines = []
    for (start, hour), up in zip(hours.iterrows(), risen, strict=True):
        if not (hour["ghi"] and up.any()):
            continue
        # gendaymtx has no sky without a sun, so an hour's irradiation goes into its sunlit part.
        for minute in np.quantile(minutes[up], (np.arange(SUNS_AN_HOUR) + 0.5) / SUNS_AN_HOUR):
            clock = start.hour + minute / 60
            lines.append(f"{start.month} {start.day} {clock:.3f} {hour['dni']} {hour['dhi']}\n")
    header = (
        f"place {site['city']}\nlatitude {site['latitude']}\nlongitude {-site['longitude']}\n"
        f"time_zone {-15 * site['TZ']:.0f}\nsite_elevation {site['altitude']}\n"
        "weather_data_file_units 1\n"
    )
    (folder / "year.wea").write_text(header + "".join(lines), encoding="ascii")
    ground = f"{GREYS['ground']} " * 3
    mean = run(f"gendaymtx -O1 -A -h -m {SKY_DIVISION} -c 1 1 1 -g {ground} year.wea", folder)
    patches = np.array(mean.split(), float).reshape(-1, 3)[:, 1]
    return patches * len(lines) / SUNS_AN_HOUR / 1000, hours["ghi"].sum() / 1000


def strips(keys):
    """Each strip of touching modules: its lower left corner, its edge along and its edge up."""
    across, slope = (LONG, SHORT) if keys["array.orientation"] == "landscape" else (SHORT, LONG)
    tilt, rows = math.radians(keys["array.tilt"]), keys["array.rows"]
    depth, rise = slope * math.cos(tilt), slope * math.sin(tilt)
    sides = 2 if keys["array.mounting"] == "east-west" else 1
    length = across * keys["array.count"] / rows / sides
    pitch = sides * slope / keys["array.ground_cover_ratio"]
    x, y = keys["building.length_m"] / 2, keys["building.width_m"] / 2
    z = HEIGHT + keys["array.clearance_m"]
    found = []
    for shift in (np.arange(rows) - (rows - 1) / 2) * pitch:
        if sides == 1:
            found += [
                ((x - length / 2, y + shift - depth / 2, z), (length, 0, 0), (0, depth, rise))
            ]
        else:
            found += [
                ((x + shift + depth, y - length / 2, z), (0, length, 0), (-depth, 0, rise)),
                ((x + shift - depth, y + length / 2, z), (0, -length, 0), (depth, 0, rise)),
            ]
    return np.array(found)


def level(x, y, length, width, z):
    return [(x, y, z), (x + length, y, z), (x + length, y + width, z), (x, y + width, z)]


def walls(x, y, length, width, base, height):
    low, high = (level(x, y, length, width, z) for z in (base, base + height))
    return [[low[i - 1], low[i], high[i], high[i - 1]] for i in range(4)]


def describe(keys):
    plan = (0, 0, keys["building.length_m"], keys["building.width_m"])
    sheets = {
        "ground": [level(-GROUND_M, -GROUND_M, 2 * GROUND_M, 2 * GROUND_M, 0)],
        "roof": [level(*plan, HEIGHT)],
        "wall": walls(*plan, 0, HEIGHT + keys["building.parapet_m"]),
        "module": [[p, p + along, p + along + up, p + up] for p, along, up in strips(keys)],
    }
    for each in keys["scene.boxes"]:
        *plan, base, height = each.values()
        sheets["wall"] += [*walls(*plan, base, height), level(*plan, base + height)]
    colours = {name: (grey,) * 3 for name, grey in GREYS.items()} | {"roof": (*ROOFS, ROOFS[1])}
    lines = [f"void plastic {name} 0 0 5 {r} {g} {b} 0 0" for name, (r, g, b) in colours.items()]
    for name, outlines in sheets.items():
        for number, outline in enumerate(outlines):
            corners = " ".join(f"{value:.6f}" for value in np.ravel(outline))
            lines.append(f"{name} polygon {name}{number} 0 0 12 {corners}")
    return "\n".join(lines) + "\n"


def sensors(keys, face, random):
    """One point at random in each cell of a grid, which gives the area mean without bias."""
    found, all_strips = [], strips(keys)
    steps = 16
    columns = math.ceil(SENSORS / len(all_strips) / steps)
    cells = np.array(list(itertools.product(range(columns), range(steps))))
    for corner, along, up in all_strips:
        normal = np.cross(along, up) * (1 if face == "front" else -1)
        normal /= np.linalg.norm(normal)
        shares = (cells + random.random(cells.shape)) / (columns, steps)
        points = corner + shares @ [along, up] + OFFSET_M * normal
        found.append(np.hstack([points, np.broadcast_to(normal, points.shape)]))
    return np.vstack(found)


def irradiation(folder, scene, points, rays, sky):
    """The sensors' mean for each roof [kWh/m²]."""
    (folder / "scene.rad").write_text(scene, encoding="ascii")
    (folder / "sky.rad").write_text(RECEIVERS, encoding="ascii")
    # A negative -lr ends weak rays by Russian roulette, which loses no energy.
    options = f"-I+ -ab {BOUNCES} -ad {rays} -lw {0.1 / rays:.3g} -lr -{BOUNCES + 2} -u+"
    command = f"rfluxmtx -n 1 -h -fdd -c {len(points)} {options} - sky.rad scene.rad"
    shares = np.frombuffer(run(command, folder, points.tobytes())).reshape(-1, 3)
    return [round(float(value), 2) for value in (sky @ shares)[:2]]


def yearly_irradiation(folder, keys, sky, random):
    found = {}
    for face, rays in RAYS.items():
        means = irradiation(folder, describe(keys), sensors(keys, face, random), rays, sky)
        found[face] = dict(zip(map(str, ROOFS), means, strict=True))
    return found


def unshaded(folder, tilt, sky):
    """A plane facing south over black ground."""
    normal = (0, -math.sin(math.radians(tilt)), math.cos(math.radians(tilt)))
    points = np.tile((0, 0, 1, *normal), (100, 1))
    return irradiation(folder, "void plastic none 0 0 5 0 0 0 0 0\n", points, 40000, [0, *sky[1:]])


def main(folder):
    sky, ghi = yearly_sky(folder)
    random = np.random.default_rng(0)
    result = {
        "radiance": run("rtrace -version", folder).decode().strip(),
        "weather": WEATHER,
        "unit": "kWh/m2 a year",
        "settings": {
            "sky_division": SKY_DIVISION,
            "suns_an_hour": SUNS_AN_HOUR,
            "bounces": BOUNCES,
            "sensors_a_face": SENSORS,
            "rays_a_sensor": RAYS,
        },
        "epw_ghi": round(ghi, 2),
        "unshaded_horizontal": unshaded(folder, 0, sky)[0],
        "unshaded_south_30_black_ground": unshaded(folder, 30, sky)[0],
        "scenes": [],
    }
    print(result, flush=True)
    for name, changes, without in SCENES:
        found = yearly_irradiation(folder, BASE | changes, sky, random)
        print(name, found, flush=True)
        opened = {"open": without} if without else {}
        result["scenes"].append({"name": name, "keys": BASE | changes, **opened, **found})
    # Other sensors and rays, to show the noise.
    result["base_repeated"] = [yearly_irradiation(folder, BASE, sky, random) for _ in range(3)]
    (HERE / "yearly.json").write_text(json.dumps(result, indent=2) + "\n", encoding="utf-8")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
