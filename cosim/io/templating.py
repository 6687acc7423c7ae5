"""Render the Jinja templates in `templates/`."""

from functools import cache
from typing import Any

import jinja2

from cosim.paths import TEMPLATES


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES, encoding="utf-8"),
        autoescape=jinja2.select_autoescape(["html.j2", "xml.j2"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["g"] = lambda number: f"{number:.10g}"
    return environment


def render(template: str, /, **values: Any) -> str:
    """The text of a template. HTML and XML escape their values."""
    return _environment().get_template(template).render(values)
