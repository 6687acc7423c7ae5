"""Read the docstrings of a class's fields from its source.

pydantic can do this as each class is defined, but that would take a third of the time to import a
scenario's sections. Only the manual and JSON schemas need the text.
"""

import ast
import inspect
import textwrap
from itertools import pairwise


def field_docstrings(cls: type) -> dict[str, str]:
    """The docstring under each annotated attribute that the class itself defines."""
    try:
        definition = ast.parse(textwrap.dedent(inspect.getsource(cls))).body[0]
    except (OSError, TypeError):  # the class was made at run time
        return {}
    docstrings = {}
    for statements in pairwise(ast.iter_child_nodes(definition)):
        match statements:
            case ast.AnnAssign(target=ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                docstrings[name] = inspect.cleandoc(text)
    return docstrings
