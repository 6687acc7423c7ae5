"""Render the Jinja templates in `templates/`."""

from functools import cache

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
    # {{ value|g }} writes a number to ten significant digits, without trailing zeros.
    environment.filters["g"] = lambda number: f"{number:.10g}"
    return environment


def render_template(template: str, /, **values: object) -> str:
    """Render a file of `templates/` with these values. A missing value is an error.

    HTML and XML templates escape their values. Others, such as IDFs, insert them as they are.
    """
    return _environment().get_template(template).render(values)
