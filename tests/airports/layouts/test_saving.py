import pytest
from django.core.exceptions import ValidationError

from airports.core.errors import Conflict
from airports.layouts import saving
from airports.layouts.draft import DraftCorridor, DraftPlace
from airports.layouts.starters import starter_layout
from airports.layouts.storage import load_layout
from airports.queries.terminal import terminal_of
from tests.factories import make_airport, make_flight, place


def test_a_save_is_seen_at_once_and_saving_it_again_changes_nothing(airport):
    terminal_of(airport)
    saving.save_layout(airport, starter_layout("ohare"))
    assert terminal_of(airport).seconds(place(airport, "L24").pk, place(airport, "G20").pk) == 1080
    assert not saving.save_layout(airport, starter_layout("ohare")).changed
    assert airport.layout_version == 1


def test_a_bad_layout_lists_every_fault_and_saves_nothing(airport):
    before, draft = load_layout(airport), load_layout(airport)
    draft.places.append(DraftPlace("g 01"))
    draft.corridors += [DraftCorridor("G1", "G1", 5), DraftCorridor("G1", "Z", 0)]
    with pytest.raises(ValidationError) as refusal:
        saving.save_layout(airport, draft)
    assert len(refusal.value.messages) == 4
    assert load_layout(airport) == before


def test_a_draft_from_an_older_version_overwrites_nobody(airport):
    draft = load_layout(airport)
    saving.set_closed(airport.corridors.first(), True)
    with pytest.raises(Conflict, match="Someone else"):
        saving.save_layout(airport, draft, version=0)


def test_two_places_can_swap_codes_and_stay_themselves(airport):
    first, draft = place(airport, "G1"), load_layout(airport)
    draft.places[2].code, draft.places[3].code = "G2", "G1"
    saving.save_layout(airport, draft)
    assert place(airport, "G2") == first
    assert first.history.first().code == "G2"


def test_a_place_with_a_past_is_retired_and_comes_back_as_itself(airport):
    gate = make_flight(airport, gate="G4", in_minutes=-9000).gate
    saving.remove_place(gate)
    assert place(airport, "G4").retired
    assert "G4" not in load_layout(airport).by_code()
    assert saving.save_place(airport, None, code="G4", kind="gate") == gate


def test_a_retired_place_gives_up_its_code_to_one_that_is_renamed(airport):
    flight = make_flight(airport, gate="G4", in_minutes=-9000)
    saving.remove_place(flight.gate)
    saving.save_place(airport, place(airport, "G3"), code="G4")
    flight.refresh_from_db()
    assert flight.gate.code == f"G4 (former #{flight.gate_id})"


def test_an_airport_with_no_past_keeps_nothing_of_the_layout_that_it_tried(airport):
    saving.save_layout(airport, starter_layout("line"))
    assert not airport.places.filter(retired=True).exists()


def test_the_ids_of_another_airport_mean_nothing_here(airport):
    other = make_airport("OTH")
    theirs, draft = load_layout(other), load_layout(other)
    draft.places[0].name = "Mine"
    saving.save_layout(airport, draft)
    assert (place(airport, "BAG").name, load_layout(other)) == ("Mine", theirs)
