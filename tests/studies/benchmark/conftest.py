from tests.studies.benchmark.staged import stage  # noqa: F401
