"""Experiments: methods timed over many samples, each run in a process of its own."""
