"""9.2 replaces three classes of table with Table:Lookup, which holds a full grid."""

from itertools import islice, product
from math import prod
from typing import TypeAlias

from cosim.building.idf.convert.model import Item, Model, matches
from cosim.notes import Caveat

Points: TypeAlias = dict[tuple[float, ...], float]
"""The output at each combination of the inputs."""


def lookup_tables(model: Model) -> None:
    for table in model.of("Table:(OneIndependentVariable|TwoIndependentVariables|MultiVar.*)"):
        model.items.remove(table)
        if table["external_file_name"]:
            raise model.refusal(table, "its data is in another file")
        if table.kind == "Table:MultiVariableLookup":
            points = _matrices(model, table)
            inputs = [f"x{n}" for n in range(1, 7)]
        else:
            rows = [[table.number(value) for value in row] for row in table.rows()]
            points = {tuple(row[:-1]): row[-1] for row in rows}
            inputs = ["x", "y"]
        axes = [sorted(set(values)) for values in zip(*points, strict=True)]
        if not points or len(points) != prod(map(len, axes)):
            raise model.refusal(table, "its points don't fill a grid")
        names = [f"{table.name}_IndependentVariable{n}" for n in range(1, len(axes) + 1)]
        methods = _methods(model, table)
        for name, x, axis in zip(names, inputs, axes, strict=False):
            limits = table[f"minimum_value_of_{x}"], table[f"maximum_value_of_{x}"]
            unit = table[f"input_unit_type_for_{x}"]
            if matches("Wavelength", unit):
                unit = ""  # no longer a choice, and it only labels the values
            head = name, *methods, *limits, "", unit, "", "", ""
            model.add("Table:IndependentVariable", *head, *axis)
        model.add("Table:IndependentVariableList", f"{table.name}_IndependentVariableList", *names)
        divisor = table["normalization_reference"]
        model.add(
            "Table:Lookup",
            *(table.name, f"{table.name}_IndependentVariableList"),
            *("DivisorOnly" if divisor else "", divisor),
            *(table["minimum_table_output"], table["maximum_table_output"]),
            *(table["output_unit_type"], "", "", ""),
            *(points[at] for at in product(*axes)),
        )


def _methods(model: Model, table: Item) -> tuple[str, str]:
    """How to interpolate, and how to extrapolate."""
    if matches("LinearInterpolationOfTable", table["interpolation_method"]):
        return "Linear", "Constant"
    model.note(
        Caveat(
            "Table {} is now interpolated by cubic splines, not by a polynomial. Values between "
            "its points can differ."
        ),
        table,
    )
    lagrange = matches("Lagrange.*", table["interpolation_method"])
    return "Cubic", "Linear" if lagrange else "Constant"


def _matrices(model: Model, table: Item) -> Points:
    """Read the sizes, the axes, then a matrix of x2 by x1 after each set of further inputs."""
    given = [*table.take(r"number_of_values_for.*|field_\d.*").values(), *table.tail]
    numbers = (table.number(value) for value in given if value)

    def read(count: float) -> list[float]:
        if count < 0 or len(values := list(islice(numbers, int(count)))) != count:
            raise model.refusal(table, "its sizes don't fit its values")
        return values

    sizes = read(table.number(table["number_of_independent_variables"]))
    axes = [read(size) for size in sizes]
    plane = [
        sorted(axis, reverse=matches("Descending", table[f"x{n}_sort_order"]))
        for n, axis in enumerate(axes[:2], 1)
    ]
    points: Points = {}
    for _ in product(*axes[2:]):
        further = read(len(axes[2:]))
        for at in product(*reversed(plane)):
            points[*reversed(at), *further] = read(1)[0]
    return points
