"""An events file takes the names that the network's charges go by, and no others."""

import pytest

from netbill.ingest.standing.kinds import read_standing
from netbill.model.errors import InputError
from netbill.model.text import Document
from support.specs import TARIFFS, book_with


def book_naming(event):
    return book_with("acme", f"{TARIFFS}      called: {{kind: event, event: {event}, measure: kWh}}\n")


def read(name):
    text = f"nmi,event,start,end\n,{name},2024-07-01 17:00,2024-07-01 19:00\n"
    return read_standing(Document("events.csv", text.encode()), book_naming("grid_stress"))


@pytest.mark.parametrize("written", ["grid_stress", "Grid Stress"])
def test_an_event_that_a_charge_names_is_read(written):
    ((_, (event,)),) = read(written).tables
    assert event.event == "grid_stress"


def test_a_misspelt_event_is_refused_with_the_names_known():
    (fault,) = read("grid_stres").faults
    assert str(fault).startswith("events.csv:2: ")
    assert "`demand_exclusion`, `grid_stress`" in str(fault)


@pytest.mark.parametrize("name", ["demand_reset", "demand_exclusion"])
def test_a_charge_cannot_go_by_an_event_of_look_backs(name):
    with pytest.raises(InputError, match=rf"own1.yaml:24: .*'{name}' is not an event's name"):
        book_naming(name)
