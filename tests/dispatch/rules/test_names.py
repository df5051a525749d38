import pytest

from dispatch.rules.names import differ_by_middle_name, name_key


@pytest.mark.parametrize(
    "spellings",
    [
        ["DOE/JANEMRS", "Jane Doe", "Doe, Jane", "1DOE/JANE MRS", "Mrs. Jane DOE", "doe / jane"],
        ["EXAMPLE/THOMASJOHNMR", "Thomas John Example", "Example, Mr Thomas-John"],
        ["VANDERTEST/ANNAMS", "Anna van der Test", "van der Test, Anna"],
        ["MUELLER/JOERGDR", "MULLER/JORG", "Dr Jörg Müller"],
        ["OSAMPLE/SORENMSTR", "Søren O’Sample", "O'Sample, Søren"],
        ["PROBA/ALEXANDR", "PROBA/ALEXANDRMR", "Alexandr Proba"],
        ["TEST/MARIAELENAMISS", "María Elena Test"],
        ["DOE/JOEMR", "DOE/JOE MR", "Joe Doe", "Doe, Joe"],
        ["VANTEST/MARYZOEMS", "Mary Zoë van Test"],
        ["BOE/ADA", "BO/ADA", "Ada Bø"],
        ["MUELLERTEST/ADA", "Ada Müller Test", "Ada Muller-Test"],
        ["EXAMPLE/ADAMS", "Ada Example"],
        ["DOE JR/JOHNMR", "John Doe Jr.", "John Doe, Jr."],
    ],
)
def test_one_passenger_has_one_key_however_the_name_is_written(spellings):
    assert len({name_key(spelling) for spelling in spellings}) == 1


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("DOE/JANEMRS", "DOE/JOHNMR"),
        ("John Doe", "John Doe Jr"),
        ("Jo Doe", "Joe Doe"),
        ("DOE/JOMS", "DOE/JOEMR"),
        ("Jo Example", "Joe Example"),
        ("Su Ann Test", "Sue Ann Test"),
        ("Ada Williams", "Ada Willia"),
        ("Passenger 1", "Passenger 2"),
        ("山田 花子", "山田 太郎"),
    ],
)
def test_different_people_have_different_keys(one, other):
    assert name_key(one) != name_key(other)


def test_only_a_blank_name_has_a_blank_key():
    assert name_key(" ") == ""
    assert name_key("Dame") != ""


@pytest.mark.parametrize(
    ("one", "other", "alike"),
    [
        ("DOE/JANEMARIEMRS", "Jane Doe", True),
        ("DOE/JANEMARIEMRS", "Jane M. Doe", True),
        ("Ada Maria Example", "EXAMPLE/ADAMS", True),
        ("VANDERTEST/ANNALENA", "Anna van der Test", True),
        ("DOE/JANEMRS", "Jane Doe", False),
        ("Jane Marie Doe", "Jane Ann Doe", False),
        ("Jane Marie Doe", "John Doe", False),
        ("Jane Doe", "", False),
    ],
)
def test_a_middle_name_in_one_spelling_only_is_noticed(one, other, alike):
    assert differ_by_middle_name(one, other) is differ_by_middle_name(other, one) is alike


def test_the_keys_that_release_1_stored_are_unchanged():
    names = ["COHEN/MICHAELMR", "Michal Cohen", "Dr Jörg Müller", "DOE/MRS", "Doe, Joe", "Dame"]
    keys = ["MICHALCOHEN", "MICHALCOHEN", "JORGMULLER", "DO", "JOEDO", "DAME"]
    assert [name_key(name) for name in names] == keys
