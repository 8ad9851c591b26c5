"""The command line. It parses, calls and prints; the command NAME is `command` in NAME.py."""

from .group import main

__all__ = ["main"]
