"""Put `--set` values together again, where the shell has split them at spaces."""

import os
import re

_SETTING = re.compile(r"[A-Za-z_][\w.]*=")


def rejoined(words: list[str]) -> list[str]:
    """Takes `--set a=[1, 2]`, `--set a = 1` and `--set a=1 b=2` as they were meant."""
    mended: list[str] = []
    in_setting = False
    for word in words:
        if in_setting and not word.startswith("--") and _goes_on(mended[-1], word):
            mended[-1] += f" {word}"
        elif in_setting and _SETTING.match(word) and not os.path.lexists(word):
            mended += ["--set", word]
        else:
            in_setting = mended[-1:] == ["--set"] or word.startswith("--set=")
            mended.append(word)
    return mended


def _goes_on(setting: str, word: str) -> bool:
    _, equals, value = setting.removeprefix("--set=").partition("=")
    if not equals:
        return word.startswith("=")
    if setting.endswith(" ="):
        return True
    is_open = sum(map(value.count, "[{")) > sum(map(value.count, "]}"))
    return is_open and value.lstrip().startswith(("[", "{"))
