"""Run the command line in this process."""

import csv
import json
from io import StringIO

from click.testing import CliRunner

from fdefgeom.cli import main

UNIVERSITIES = ("--example", "china_985")


def run(*words, status=0, **settings):
    result = CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False, **settings)
    assert result.exit_code == status, result.output
    return result


def strict_json(text):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return json.loads(text, parse_constant=refuse)


def as_json(*words, **settings):
    return strict_json(run(*words, "--format", "json", **settings).stdout)


def as_csv(*words, **settings):
    return list(csv.DictReader(StringIO(run(*words, "--format", "csv", **settings).stdout)))


def flat(text):
    """Text without its line breaks."""
    return " ".join(text.split())


def saved(sample, path):
    """Write a sample with marked headings, so that it needs no column options."""
    table = sample.to_frame()
    table.columns = [f"(I){name}" for name in sample.input_names] + [
        f"(O){name}" for name in sample.output_names
    ]
    table.to_csv(path)
    return path
