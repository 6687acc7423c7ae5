"""The transition rule of 9.2 that replaces three table classes with Table:Lookup."""

from itertools import islice, product
from math import prod
from typing import TypeAlias

from cosim.building.idf.convert.transition_model import TransitionModel, TransitionObject, matches
from cosim.diagnostics.codes.conversion import ConversionCode

_TablePoints: TypeAlias = dict[tuple[float, ...], float]
"""A table's output at each combination of its independent variables."""

_OLD_TABLE_CLASSES = "Table:(OneIndependentVariable|TwoIndependentVariables|MultiVariableLookup)"
# The name, column number and starting row number of an external file.
_NO_EXTERNAL_FILE = ("", "", "")


def convert_to_table_lookup(model: TransitionModel) -> None:
    """Replace each old table with a Table:Lookup and its independent variables.

    Table:Lookup holds a value for every point of a grid, so a table with gaps is refused.
    """
    for table in model.find(_OLD_TABLE_CLASSES):
        model.objects.remove(table)
        if table["external_file_name"]:
            raise model.conversion_error(table, "its data is in another file")
        if table.class_name == "Table:MultiVariableLookup":
            points = _read_multivariable_points(model, table)
            variables = [f"x{n}" for n in range(1, 7)]
        else:
            rows = [list(map(table.parse_number, group)) for group in table.extensible_groups()]
            points = {tuple(row[:-1]): row[-1] for row in rows}
            variables = ["x", "y"]
        axes = [sorted(set(values)) for values in zip(*points, strict=True)]
        if not points or len(points) != prod(map(len, axes)):
            raise model.conversion_error(table, "its points don't fill a grid")
        variable_list = _add_independent_variables(model, table, variables, axes)
        divisor = table["normalization_reference"]
        model.add_object(
            "Table:Lookup",
            table.name,
            variable_list,
            "DivisorOnly" if divisor else "",
            divisor,
            table["minimum_table_output"],
            table["maximum_table_output"],
            table["output_unit_type"],
            *_NO_EXTERNAL_FILE,
            *(points[point] for point in product(*axes)),
        )


def _add_independent_variables(
    model: TransitionModel, table: TransitionObject, variables: list[str], axes: list[list[float]]
) -> str:
    """Add a Table:IndependentVariable for each axis, and their list. Returns the list's name."""
    names = [f"{table.name}_IndependentVariable{n}" for n in range(1, len(axes) + 1)]
    interpolation, extrapolation = _interpolation_methods(model, table)
    for name, variable, axis in zip(names, variables, axes, strict=False):
        unit_type = table[f"input_unit_type_for_{variable}"]
        if matches("Wavelength", unit_type):
            unit_type = ""  # This is no longer a choice, and the unit type is only a label.
        model.add_object(
            "Table:IndependentVariable",
            name,
            interpolation,
            extrapolation,
            table[f"minimum_value_of_{variable}"],
            table[f"maximum_value_of_{variable}"],
            "",  # Normalization Reference Value
            unit_type,
            *_NO_EXTERNAL_FILE,
            *axis,
        )
    list_name = f"{table.name}_IndependentVariableList"
    model.add_object("Table:IndependentVariableList", list_name, *names)
    return list_name


def _interpolation_methods(model: TransitionModel, table: TransitionObject) -> tuple[str, str]:
    """Return the new interpolation method and the new extrapolation method."""
    old_method = table["interpolation_method"]
    if matches("LinearInterpolationOfTable", old_method):
        return "Linear", "Constant"
    model.add_note(ConversionCode.TABLE_INTERPOLATION_CHANGED, table.name)
    if matches("Lagrange.*", old_method):
        return "Cubic", "Linear"
    return "Cubic", "Constant"


def _read_multivariable_points(model: TransitionModel, table: TransitionObject) -> _TablePoints:
    """Read the data of a Table:MultiVariableLookup.

    It lists the size of each axis, and then each axis's values. Then, for each combination of X3
    and higher, it lists that combination and a matrix of outputs with a row for each X2.
    """
    fixed_values = table.pop_matching(r"number_of_values_for.*|field_\d.*").values()
    numbers = (table.parse_number(v) for v in [*fixed_values, *table.extensible_values] if v)

    def read(count: float) -> list[float]:
        values = list(islice(numbers, max(int(count), 0)))
        if len(values) != count:
            raise model.conversion_error(table, "its sizes don't match its number of values")
        return values

    sizes = read(table.parse_number(table["number_of_independent_variables"]))
    axes = [read(size) for size in sizes]
    matrix_axes = [
        sorted(axis, reverse=matches("Descending", table[f"x{n}_sort_order"]))
        for n, axis in enumerate(axes[:2], 1)
    ]
    points: _TablePoints = {}
    for _ in product(*axes[2:]):
        higher_variables = read(len(axes[2:]))
        for x2_and_x1 in product(*reversed(matrix_axes)):
            points[*reversed(x2_and_x1), *higher_variables] = read(1)[0]
    return points
