"""The report knows the inputs of everything that a case can buy."""

from cosim.economics.purchases import ITEMS, QUOTED_WORK
from cosim.report.sections.price_inputs import ITEM_INPUTS
from cosim.scenario.declarations import declaration


def test_each_item_has_its_inputs():
    """Otherwise page one wouldn't say that the item's price is only an assumption."""
    assert ITEM_INPUTS.keys() == ITEMS.keys() - {QUOTED_WORK}


def test_each_items_first_key_is_its_price():
    for inputs in ITEM_INPUTS.values():
        assert all(map(declaration, inputs.economics_keys))
        assert declaration(inputs.economics_keys[0]).is_price
