import pytest

from tests.dispatch.intake.typeb.reading import PSM, read


@pytest.mark.parametrize("text", [PSM, "\n".join(line.strip() for line in PSM.splitlines())])
def test_a_psm_is_read_with_or_without_its_indents(text):
    psm = read(text)
    jane, ada = psm.entries
    assert (jane.name, jane.seat, jane.onward.number) == ("DOE/JANEMRS", "12A", "XX456")
    assert jane.services == {"WCHS": "SLOW ON STEPS AND WILL NEED TIME", "LANG": "SPEAKS FRENCH"}
    assert (ada.name, ada.services, ada.onward) == ("EXAMPLE/ADAMS", {"DEAF": ""}, None)
    assert (psm.remarks, psm.problems) == ("GATE STAFF TOLD", [])


def test_a_code_that_only_the_totals_make_known_is_a_service():
    text = PSM.replace("C CLASS NIL", "ZZZZ 000C 001Y").replace(" DEAF", " DEAF\n ZZZZ")
    assert list(read(text).entries[1].services) == ["DEAF", "ZZZZ"]


def test_a_list_with_fewer_names_than_it_announces_is_reported():
    (problem,) = read(PSM.replace("-LHR 2PAX", "-LHR 3PAX")).problems
    assert problem == (3, "The line announces 3 passengers, but the list names 2.")


def test_the_services_under_a_bad_name_do_not_go_to_the_name_above():
    psm = read(PSM.replace("1EXAMPLE/ADAMS", "EXAMPLE/ADAMS"))
    assert [list(entry.services) for entry in psm.entries] == [["WCHS", "LANG"]]
    assert [problem.line for problem in psm.problems] == [12, 13]
