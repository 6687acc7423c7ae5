"""Rejoin `--set` values that the shell has split at spaces."""

import os
import re

_SETTING = re.compile(r"[A-Za-z_][\w.]*=")


def rejoin_settings(arguments: list[str]) -> list[str]:
    """Repair unquoted settings like `--set a=[1, 2]`, `--set a = 1` and `--set a=1 b=2`."""
    result: list[str] = []
    in_setting = False
    for argument in arguments:
        if in_setting and not argument.startswith("--") and _continues(result[-1], argument):
            result[-1] += f" {argument}"
        elif in_setting and _SETTING.match(argument) and not os.path.lexists(argument):
            result += ["--set", argument]
        else:
            in_setting = result[-1:] == ["--set"] or argument.startswith("--set=")
            result.append(argument)
    return result


def _continues(setting: str, argument: str) -> bool:
    """Return whether `argument` is the continuation of an incomplete setting."""
    _, equals, value = setting.removeprefix("--set=").partition("=")
    if not equals:
        return argument.startswith("=")
    if setting.endswith(" ="):
        return True
    has_open_bracket = sum(map(value.count, "[{")) > sum(map(value.count, "]}"))
    return has_open_bracket and value.lstrip().startswith(("[", "{"))
