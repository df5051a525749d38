import gzip
import json

import pytest

from dispatch.simulation import documents
from dispatch.simulation.day import MAX_JOBS, Outcome, load_day, load_outcome, save
from dispatch.simulation.documents import MalformedFile
from tests.days import LINE_LAYOUT, day, day_json, escort, job

TEXT = json.dumps(day_json(name="Zürich"), ensure_ascii=False)


def written(tmp_path, content):
    (tmp_path / "day.json").write_bytes(content)
    return tmp_path / "day.json"


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode(),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        gzip.compress(TEXT.encode("utf-8-sig")),
        TEXT.replace("600", "600.0").encode(),
        TEXT.replace('"ready"', '"flight": "XX1", "ready"').encode(),
    ],
    ids=["plain", "bom", "utf-16", "gzipped under a plain name", "600.0", "a key of its own"],
)
def test_a_day_reads_the_same_however_it_was_saved(tmp_path, content):
    assert load_day(written(tmp_path, content)) == day(name="Zürich")


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"format": "escortops-day/3"}, "format: should be 'escortops-day/1'"),
        ({"costs": "cheap"}, "costs: should be 'paper' or 'ecac'"),
        ({"jobs": {}}, "jobs: should be a list"),
        ({"jobs": [job(), job("J2", origin="G9")]}, "jobs[1].from: there is no place 'G9'"),
        ({"jobs": [job(), job()]}, "jobs[1].id: 'J1' is already used by jobs[0]"),
        ({"jobs": [job(ready=-5)]}, "jobs[0].ready: should be greater than or equal to 0"),
        ({"jobs": [job(ready=1.5)]}, "jobs[0].ready: should be a valid integer"),
        ({"jobs": [job(ready=True)]}, "jobs[0].ready: should be a valid integer"),
        ({"jobs": [job(ready=10**12)]}, "jobs[0].ready: should be less than"),
        ({"jobs": [job(escorts=3)]}, "jobs[0].escorts: should be less than or equal to 2"),
        ({"jobs": [job(skills="transfer")]}, "jobs[0].skills: should be a list"),
        ({"jobs": [job(handlng=60)]}, "jobs[0].handlng: did you mean 'handling'?"),
        ({"jobs": [{"id": "J1"}]}, "jobs[0].kind: this value is required"),
        ({"escorts": [escort(), escort()]}, "escorts[1].id: 'E1' is already used"),
        ({"escorts": [escort(place="X")]}, "escorts[0].place: there is no place 'X'"),
        ({"escorts": [escort(start=9, end=3)]}, "escorts[0].end: the shift ends before"),
        (
            {"escorts": [escort(breaks=[{"earliest": 9, "latest": 3, "seconds": 1}])]},
            "escorts[0].breaks[0].latest: the window closes before it opens",
        ),
        ({"changes": [{"at": 1, "job": "J7"}]}, "changes[0].job: there is no job 'J7'"),
        ({"changes": [{"at": 1, "job": "J1", "to": "X"}]}, "changes[0].to: there is no place"),
        (
            {"layout": LINE_LAYOUT | {"corridors": [{"from": "G1", "to": "X", "seconds": 1}]}},
            "layout.corridors[0].to: there is no place 'X'",
        ),
        (
            {"layout": LINE_LAYOUT | {"places": LINE_LAYOUT["places"] * 2}},
            "layout.places[6].code: 'BAG' is already used",
        ),
        ({"jobs": [job()] * (MAX_JOBS + 1)}, "jobs: has more than the limit of 50,000 entries"),
    ],
)
def test_a_bad_value_is_refused_with_its_path(parts, message):
    with pytest.raises(MalformedFile) as refusal:
        day(**parts)
    assert str(refusal.value).startswith(message)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not JSON"),
        (TEXT.encode()[:-9], "not JSON: .* at line 1"),
        (TEXT.encode("cp1252"), "save the file as UTF-8"),
        (gzip.compress(TEXT.encode())[:-20], "damaged or cut short"),
        (b"[" * 100_000, "nested too deeply"),
        (b"[]", "the file: should be an object"),
    ],
    ids=["empty", "cut", "code page", "cut gzip", "deep", "list"],
)
def test_an_unreadable_file_is_refused_with_the_cause(tmp_path, content, message):
    with pytest.raises(MalformedFile, match=message):
        load_day(written(tmp_path, content))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(MalformedFile, match=r"cannot read .*nowhere"):
        load_day(tmp_path / "nowhere")


def test_the_size_limit_holds_for_what_a_small_zip_unpacks_to(tmp_path, monkeypatch):
    monkeypatch.setattr(documents, "MAX_BYTES", 5000)
    with pytest.raises(MalformedFile, match="more than the limit"):
        load_day(written(tmp_path, gzip.compress(b" " * 10**6 + TEXT.encode())))


@pytest.mark.parametrize("name", ["day.json", "day.json.gz"])
def test_a_saved_day_keeps_a_change_that_clears_a_deadline(tmp_path, name):
    changes = [{"at": 5, "job": "J1", "ready": 700}, {"at": 9, "job": "J1", "due": None}]
    save(day([job(due=5000)], changes=changes), tmp_path / name)
    again = load_day(tmp_path / name)
    assert [(j.ready, j.due) for j in again.jobs_as_of({"J1": 8})] == [(700, 5000)]
    assert [(j.ready, j.due) for j in again.jobs_as_of()] == [(700, None)]


def test_an_outcome_keeps_keys_of_its_own(tmp_path):
    save(Outcome(pickups=[], policy="flow"), tmp_path / "outcome.json")
    assert load_outcome(tmp_path / "outcome.json").as_json() == {"pickups": [], "policy": "flow"}
