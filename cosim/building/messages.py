"""The folder of an EnergyPlus run: its files, and what the engine said in them."""

from pathlib import Path

IDF, EPW, MESSAGES = "in.idf", "in.epw", "eplusout.err"


def severe_messages(folder: Path, most: int = 12) -> str:
    """The severe and fatal errors in EnergyPlus's own words, each after a line break."""
    path = folder / MESSAGES
    text = path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
    kept, keeping = [], False
    for line in map(str.strip, text.splitlines()):
        keeping = line.startswith(("** Severe", "**  Fatal")) or (keeping and "~~~" in line)
        if keeping:
            kept.append(line)
    if len(kept) > most:  # the first error is often the cause, and the last one is for a crash
        kept = [*kept[: most - 4], "...", *kept[-3:]]
    return "".join(f"\n{line}" for line in kept)


def files_to_keep(folder: Path, with_weather: bool) -> dict[str, bytes]:
    """The engine's input and messages, from the folder of a run."""
    wanted = [folder / IDF, folder / MESSAGES, *folder.glob("file-*")]
    wanted += [folder / EPW] if with_weather else []
    return {path.name: path.read_bytes() for path in wanted if path.is_file()}
