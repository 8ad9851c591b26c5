"""Print a release's names, parameters, attributes, flags and JSON keys, for tests/data/released/.

It records the fdefgeom that Python imports. Record the release's answers first.
"""

import inspect
import json
import sys
from pathlib import Path

import fdefgeom as fg
from fdefgeom.cli import main as commands

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT))  # Last, so that the checkout's package does not hide the release.

from tests.released_results import one_of_each  # noqa: E402


def parameters(function):
    return {
        p.name: [
            place if p.kind is p.POSITIONAL_OR_KEYWORD else None,
            None if p.default is p.empty else repr(p.default),
        ]
        for place, p in enumerate(inspect.signature(function).parameters.values())
    }


def key_paths(value, path=""):
    """The keys of a recorded answer, in which ``{"[]": record of lists}`` is a list of records."""
    if isinstance(value, list):
        for entry in value:
            yield from key_paths(entry, f"{path}[]")
    elif isinstance(value, dict):
        if "[]" in value:
            rows = zip(*value["[]"].values(), strict=True)
            yield from key_paths([dict(zip(value["[]"], row, strict=True)) for row in rows], path)
            return
        for key, entry in value.items():
            yield f"{path}.{key}"
            yield from key_paths(entry, f"{path}.{key}")


def main(release):
    modules = (fg, fg.datasets, fg.plot)
    exported = {f"{m.__name__}.{name}": getattr(m, name) for m in modules for name in m.__all__}
    made_by_users = (fg.Sample, fg.Panel, fg.PriceModel)
    answers = json.loads((ROOT / f"tests/data/released/{release}.answers.json").read_bytes())
    record = {
        "names": sorted(exported),
        "functions": {
            name: parameters(value)
            for name, value in sorted(exported.items())
            if inspect.isfunction(value) or any(value is kind for kind in made_by_users)
        },
        "attributes": {
            kind: [name for name in dir(result) if not name.startswith("_")]
            for kind, result in one_of_each().items()
        },
        "flags": {
            name: sorted(
                flag
                for option in commands.get_command(None, name).params
                for flag in option.opts
                if flag.startswith("--")
            )
            for name in commands.list_commands(None)
        },
        "json": {command: sorted(set(key_paths(answer))) for command, answer in answers.items()},
    }
    lines = (f' "{part}": {json.dumps(entries)}' for part, entries in record.items())
    print("{", ",\n".join(lines), "}", sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
