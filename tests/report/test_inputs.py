"""The report's table of inputs."""

from cosim.report.sections.inputs import _GROUPS
from cosim.scenario.declarations import sections


def test_every_section_that_can_change_a_result_has_a_heading():
    """Without one, a user's keys in that section would be missing from the table."""
    listed = {section for group in _GROUPS.values() for section in group}
    assert set(sections()) - listed == {"output", "report"}
