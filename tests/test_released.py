"""What was released keeps working, and gives the same numbers. See data/released/README.md."""

import csv
import inspect
import json
import sys
from contextlib import chdir
from functools import cache, reduce
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

import fdefgeom as fg
from fdefgeom.cli import main
from tests.cli.running import as_json
from tests.measures.exact_technology import ExactTechnology
from tests.measures.optimal_rows import PROVED_FIELDS, Proof, question_of
from tests.released_results import FILES, one_of_each

RECORDS = Path(__file__).parent / "data" / "released"
INTERFACES = [path for path in sorted(RECORDS.glob("*.json")) if "answers" not in path.name]


def released(part):
    return [entry for path in INTERFACES for entry in _read(path)[part].items()]


def _read(path):
    return json.loads(path.read_text(encoding="utf-8"))


def cases(entries):
    return [pytest.param(*entry, id=entry[0]) for entry in entries]


def resolved(name):
    return reduce(getattr, name.split(".")[1:], fg)


@cache
def answer(command):
    with chdir(FILES):
        return as_json(*command.split())


@pytest.mark.parametrize("path", INTERFACES, ids=lambda path: path.stem)
def test_names(path):
    for name in _read(path)["names"]:
        module, _, last = name.rpartition(".")
        assert last in resolved(module).__all__, name
        assert resolved(name) is not None


@pytest.mark.parametrize(("name", "before"), cases(released("functions")))
def test_signatures(name, before):
    now = list(inspect.signature(resolved(name)).parameters.values())
    takes_any_keyword = any(p.kind is p.VAR_KEYWORD for p in now)
    by_name = {p.name: p for p in now}
    for key, (position, default) in before.items():
        if key in ("frontier_options", "options"):
            assert takes_any_keyword
            continue
        parameter = by_name[key]
        assert parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY), key
        if position is not None:
            assert now[position] is parameter and parameter.kind is not parameter.KEYWORD_ONLY, key
        if default is not None:
            assert repr(parameter.default) == default, key
    added = [p for p in now if p.name not in before and p.kind is not p.VAR_KEYWORD]
    assert [p.name for p in added if p.default is p.empty] == []


@pytest.fixture(scope="module")
def results():
    return one_of_each()


@pytest.mark.parametrize(("kind", "names"), cases(released("attributes")))
def test_attributes(results, kind, names):
    assert [name for name in names if not hasattr(results[kind], name)] == []


@pytest.mark.parametrize(("command", "flags"), cases(released("flags")))
def test_flags(command, flags):
    options = main.get_command(None, command).params
    assert set(flags) <= {flag for option in options for flag in option.opts}


def key_paths(value, path=""):
    if isinstance(value, dict):
        for key, entry in value.items():
            yield f"{path}.{key}"
            yield from key_paths(entry, f"{path}.{key}")
    elif isinstance(value, list):
        for entry in value:
            yield from key_paths(entry, f"{path}[]")


@pytest.mark.parametrize(("command", "keys"), cases(released("json")))
def test_json_keys(command, keys):
    assert set(keys) - set(key_paths(answer(command))) == set()


def departures(now, before, path=()):
    """Each (path, value, recorded value) where an answer differs. It may have more keys."""
    if isinstance(before, dict) and "[]" in before and isinstance(now, list):
        now = {"[]": {key: [row.get(key, "no such key") for row in now] for key in before["[]"]}}
    if isinstance(before, dict) and isinstance(now, dict):
        for key, entry in before.items():
            yield from departures(now.get(key, "no such key"), entry, (*path, key))
    elif isinstance(before, list) and isinstance(now, list) and len(now) == len(before):
        for place, pair in enumerate(zip(now, before, strict=True)):
            yield from departures(*pair, (*path, place))
    elif now != (pytest.approx(before, 1e-9, 1e-10) if isinstance(before, float) else before):
        yield path, now, before


class Entry(NamedTuple):
    """One unit's row in a table of a recorded answer."""

    release: str
    command: str
    table: str
    unit: str


ANSWERS = {
    (path.name.partition(".")[0], command): before
    for path in sorted(RECORDS.glob("*.answers.json"))
    for command, before in _read(path).items()
}


@cache
def listed_moves():
    """{entry: fields} for all that the rule for ties has moved."""
    with (RECORDS / "moved.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))[1:]
    return {Entry(*entry): fields.split() for *entry, fields in rows}


def units_of(table):
    """The names in a recorded table, each with its period if it has one."""
    columns = [table["[]"][key] for key in ("name", "period") if key in table["[]"]]
    return [" ".join(map(str, parts)) for parts in zip(*columns, strict=True)]


# Its one face is far below full dimension, so its weights are one choice among many.
LOW_FACE = ("6e43f29", "diagnose wide_6x47.csv")
WEIGHTS = ("input_weights", "output_weights")


def comparable_answer(release, command):
    """The present answer, without the methods that came after the release."""
    now = answer(command)
    if not command.startswith("compare"):
        return now
    methods = ANSWERS[release, command]["settings"]["methods"]
    kept = [method for method in now["settings"]["methods"] if method in methods]
    return now | {
        "methods": [row for row in now["methods"] if row["method"] in methods],
        "settings": now["settings"] | {"methods": kept},
    }


@cache
def moves(release, command):
    """{entry: fields} for the units' rows that differ from the record, and all other departures."""
    before, moved, others = ANSWERS[release, command], {}, []
    for path, value, recorded in departures(comparable_answer(release, command), before):
        if len(path) >= 4 and path[1] == "[]" and "name" in before[path[0]]["[]"]:
            table, _, field, place = path[:4]
            entry = Entry(release, command, table, units_of(before[table])[place])
            moved[entry] = sorted({*moved.get(entry, []), field})
        elif (release, command) != LOW_FACE or path[0] != "maximal_faces" or path[2] not in WEIGHTS:
            others.append(f"{path}: {value!r:.100}, released as {recorded!r:.100}")
    return moved, others


def rows_of(entry):
    """The entry's place in its table, its released row, and its present one."""
    table = ANSWERS[entry.release, entry.command][entry.table]
    place = units_of(table).index(entry.unit)
    released_row = {key: column[place] for key, column in table["[]"].items()}
    return place, released_row, answer(entry.command)[entry.table][place]


@cache
def technology_of(command):
    words, settings = command.split(), answer(command)["settings"]
    assert not {"--score", "--period"} & set(words), "There is no proof for such a command yet."
    if words[1] == "--example":
        sample = getattr(fg.datasets, words[2])()
    elif "--inputs" in words:
        sample = fg.read_sample(FILES / words[1], settings["inputs"], settings["outputs"])
    else:
        sample = fg.read_sample(FILES / words[1])
    excluded = [sample.position(name) for name in settings["exclude"]]
    return ExactTechnology(sample, settings["rts"], excluded)


def proof_of(entry):
    question = question_of(entry.table, answer(entry.command)["settings"])
    return Proof(technology_of(entry.command), question, rows_of(entry)[0])


@pytest.mark.parametrize(("release", "command"), ANSWERS)
def test_answers_match_but_for_the_listed_entries(release, command):
    if command.startswith("compare"):
        pytest.importorskip("cdd")
    moved, others = moves(release, command)
    listed = listed_moves()
    assert others == []
    assert {entry: fields for entry, fields in moved.items() if listed.get(entry) != fields} == {}


@pytest.mark.parametrize("entry", listed_moves(), ids=" ".join)
def test_a_listed_entry_moved_from_one_optimum_to_another(entry):
    fields = listed_moves()[entry]
    assert moves(entry.release, entry.command)[0].get(entry) == fields
    if entry.table == "units":
        require_copies_of_optimal_rows(entry, fields)
    else:
        assert set(fields) <= PROVED_FIELDS
        require_optimal_rows(entry)


def test_the_released_and_the_present_weights_of_a_low_face_touch_just_its_members():
    sample = fg.read_sample(FILES / "wide_6x47.csv")
    before = {key: column[0] for key, column in ANSWERS[LOW_FACE]["maximal_faces"]["[]"].items()}
    for face in (before, *answer(LOW_FACE[1])["maximal_faces"]):
        v, u = (np.array(face[key]) for key in WEIGHTS)
        ratios = sample.Y @ u / (sample.X @ v)
        is_member = np.isin(sample.names, face["members"])
        assert min(*v, *u) > 0 and v @ v + u @ u == pytest.approx(1)
        assert ratios[is_member] == pytest.approx(1, 1e-10) and (ratios[~is_member] < 0.999).all()


def require_optimal_rows(entry):
    proof, (_, released_row, present_row) = proof_of(entry), rows_of(entry)
    proof.require_optimal(released_row)
    proof.require_optimal(present_row)


def require_copies_of_optimal_rows(entry, fields):
    """The table of units repeats each measure's score, and the robust target's inputs."""
    for field in fields:
        measure, key = field, "score"
        if field == "robust_target_inputs":
            measure, key = "robust", "target_inputs"
        source = entry._replace(table=f"{measure}_targets")
        require_optimal_rows(source)
        for copy, original in zip(rows_of(entry)[1:], rows_of(source)[1:], strict=True):
            assert copy[field] == original[key]


def test_a_changed_answer_is_noticed():
    before = {"units": {"[]": {"score": [0.5, None]}}}
    assert not list(departures({"units": [{"score": 0.5, "new": 1}, {"score": None}]}, before))
    for rows in ([{"score": 0.50000001}, {"score": None}], [{"score": 0.5}, {}], [{"score": 0.5}]):
        assert list(departures({"units": rows}, before))


@pytest.mark.parametrize(
    "command",
    [
        "analyze --example china_985 --costs NSA=10,SB=20,HP=0.1",
        "analyze --example china_985 --rts vrs --targets both --scores robust,closest,russell",
        "analyze --example china_985 --scores radial,sbm,sbm_max,super,directional,extended",
    ],
)
def test_the_proof_refuses_any_field_of_another_unit(command):
    tables = [key for key in ANSWERS["6e43f29", command] if key.endswith("_targets")]
    assert len(tables) >= 3
    for table in tables:
        entry = Entry("6e43f29", command, table, "PKU")
        proof, row = proof_of(entry), rows_of(entry)[1]
        other = rows_of(entry._replace(unit="CUN"))[1]
        proof.require_optimal(row)
        for field in PROVED_FIELDS & set(row):
            if other[field] != row[field]:
                with pytest.raises(AssertionError):
                    proof.require_optimal(row | {field: other[field]})


def print_moves():
    """Print moved.csv as it would have to be. What it cannot list goes to standard error."""
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow([*Entry._fields, "fields"])
    for release, command in ANSWERS:
        moved, others = moves(release, command)
        writer.writerows([*entry, " ".join(fields)] for entry, fields in sorted(moved.items()))
        for line in others:
            print(release, command, line, file=sys.stderr)


if __name__ == "__main__":
    print_moves()
