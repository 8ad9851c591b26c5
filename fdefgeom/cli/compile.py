"""``fdefgeom compile``."""

import click

from ..errors import DataError
from ..runtime.code_cache import writable_folder
from ..runtime.jit import is_interpreting
from ..studies.warming import fill_cache


@click.command()
def command() -> None:
    """Fill the cache of compiled kernels, for an image or a cluster.

    Other commands compile what they need by themselves, in a few seconds. NUMBA_CACHE_DIR chooses
    the cache's folder, and NUMBA_CPU_NAME the processor to compile for.
    """
    if is_interpreting():
        raise DataError("NUMBA_DISABLE_JIT is set, so nothing would be compiled.")
    if (folder := writable_folder()) is None:
        raise DataError("The cache cannot be written. Set NUMBA_CACHE_DIR to a writable folder.")
    fill_cache()
    click.echo(f"The kernels are compiled, and saved in {folder}.")
