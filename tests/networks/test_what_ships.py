import pytest

from support import shipped_table


@pytest.mark.slow
def test_the_manuals_table_is_what_ships():
    assert shipped_table.PAGE.read_text() == shipped_table.page(), "run python tests/support/shipped_table.py"
