"""Unpack zipped or gzipped weather files, and refuse binary formats that we can't read."""

import gzip
import io
import zipfile
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

from cosim.errors import InputError
from cosim.io.decoding import MAX_TEXT_BYTES

_ZIP, _GZIP = b"PK\x03\x04", b"\x1f\x8b\x08"
_GRIDS = {b"CDF\x01": "NetCDF", b"CDF\x02": "NetCDF", b"CDF\x05": "NetCDF", b"GRIB": "GRIB"}
_GRIDS[b"\x89HDF"] = "NetCDF or HDF5"
_MAX_MEMBERS = 1000
# The kinds of file that may hold weather, in order of preference: an EPW's zip has others too.
_KINDS = ("*.epw", "produkt_*.txt", "*.tm2", "*.csv", "*.dat", "*.json", "*.nc", "*.grib", "*.txt")


def is_binary(path: Path) -> bool:
    """Whether a file starts like an archive, NetCDF or GRIB. False if it can't be opened."""
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(4).startswith((_ZIP, _GZIP, *_GRIDS))
    return False


def refuse_gridded_data(data: bytes, path: Path) -> None:
    """Raise `InputError` if the data is NetCDF or GRIB."""
    for magic, name in _GRIDS.items():
        if data.startswith(magic) and b"\0" in data[:64]:
            raise InputError(
                f"{path} is a {name} file, which can't be read. Download the point as CSV "
                "(ERA5's \"time-series\" datasets offer it), or save one point's series as CSV."
            )


def unpack(data: bytes, path: Path) -> dict[Path, bytes] | None:
    """The content of an archive's weather files, by a path for messages; None if it is no archive.

    DWD delivers each product in a zip, so a zip of zips is opened too. Nothing is written to disk.
    """
    try:
        if data.startswith(_GZIP):
            with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
                return {path: _within_limit(file.read(MAX_TEXT_BYTES + 1), MAX_TEXT_BYTES, path)}
        if not data.startswith(_ZIP):
            return None
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "xl/workbook.xml" in archive.namelist():
                return None
            members = _members(archive, path, MAX_TEXT_BYTES)
            remaining_bytes = MAX_TEXT_BYTES - sum(map(len, members.values()))
            if not any(name.suffix.casefold() == ".epw" for name in members):
                for name, inner in _read(archive, path, ["*.zip"], remaining_bytes).items():
                    with zipfile.ZipFile(io.BytesIO(inner)) as nested:
                        nested_members = _members(nested, name, remaining_bytes)
                    remaining_bytes -= sum(map(len, nested_members.values()))
                    members |= nested_members
    except InputError:
        raise
    except Exception as error:  # zipfile, gzip and each compression have their own
        raise InputError(
            f"{path} is a damaged or locked archive ({str(error)[:80]}). Download it again, or "
            "unpack it."
        ) from error
    for kind in _KINDS:
        kinds = _with_location_file(kind)
        if best := {
            name: content for name, content in members.items() if _matches(name.name, kinds)
        }:
            return best
    raise InputError(f"{path} is an archive with no weather file (.epw, .csv, .dat) in it.")


def _members(archive: zipfile.ZipFile, path: Path, remaining_bytes: int) -> dict[Path, bytes]:
    """The archive's files of the most preferred kind, within `remaining_bytes`."""
    for kind in _KINDS:
        if members := _read(archive, path, _with_location_file(kind), remaining_bytes):
            return members
    return {}


def _read(
    archive: zipfile.ZipFile, path: Path, kinds: list[str], remaining_bytes: int
) -> dict[Path, bytes]:
    if len(archive.infolist()) > _MAX_MEMBERS:
        raise InputError(f"{path} holds over {_MAX_MEMBERS} files. Unpack the one that you need.")
    members = {}
    for member in archive.infolist():
        name = PurePosixPath(member.filename.replace("\\", "/"))
        if not name.name.startswith(".") and _matches(name.name, kinds):
            # Only deflate can be unpacked a little at a time, and the stated size may be false.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError(f"{path} uses an unsupported compression method. Unpack it.")
            with archive.open(member) as file:
                members[path / str(name).lstrip("/")] = data = file.read(remaining_bytes + 1)
            remaining_bytes -= len(_within_limit(data, remaining_bytes, path))
    return members


def _with_location_file(kind: str) -> list[str]:
    """The file patterns for a kind. A DWD product needs its station's location file too."""
    return [kind, "metadaten_geographie*.txt"] if kind.startswith("produkt") else [kind]


def _matches(name: str, kinds: list[str]) -> bool:
    return any(fnmatchcase(name.casefold(), kind) for kind in kinds)


def _within_limit(data: bytes, remaining_bytes: int, path: Path) -> bytes:
    if len(data) > remaining_bytes:
        raise InputError(
            f"{path} unpacks to more than the limit of {MAX_TEXT_BYTES // 10**6} MB. "
            "Keep only the part that you need."
        )
    return data
