"""From LLVM's assembly language to machine code, and from that to a function, through llvmlite."""

import ctypes
import os
from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite
import llvmlite.binding as binding

# A call of such a function releases the interpreter lock.
_TAKES_TWO_ADDRESSES = ctypes.CFUNCTYPE(None, ctypes.c_char_p, ctypes.c_char_p)
_FROM_C = ("fma", "frexp", "ldexp", "memcpy", "memmove", "memset")  # What the code may call.
_engines: list[Any] = []  # Each owns the memory of a function.


def target() -> str:
    """All that machine code depends on, besides its source."""
    return " ".join((llvmlite.__version__, binding.get_process_triple(), *_processor()))


def compile_assembly(assembly: str) -> bytes:
    """An object file."""
    machine = _machine()
    with binding.create_context() as context, binding.parse_assembly(assembly, context) as module:
        module.triple, module.data_layout = machine.triple, str(machine.target_data)
        module.verify()
        tuning = binding.create_pipeline_tuning_options(speed_level=2)
        tuning.loop_vectorization = True
        # These take time to compile, and gain none on loops as short as ours.
        tuning.slp_vectorization = tuning.loop_unrolling = tuning.loop_interleaving = False
        passes = binding.create_pass_builder(machine, tuning)
        passes.getModulePassManager().run(module, passes)
        return bytes(machine.emit_object(module))


def load_function(object_file: bytes, name: str) -> Callable[[Any, Any], None]:
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), _machine())
    for needed in _FROM_C:
        if not binding.address_of_symbol(needed):  # LLVM would end the process.
            raise RuntimeError(f"the C library's {needed} cannot be found")
    engine.add_object_file(binding.ObjectFileRef.from_data(object_file))
    engine.finalize_object()
    if not (address := engine.get_function_address(name)):
        raise RuntimeError(f"the machine code has no function {name}")
    _engines.append(engine)
    return _TAKES_TWO_ADDRESSES(address)


@cache
def _processor() -> tuple[str, str]:
    """Its name and features. Numba's settings choose another, to share a cache among machines."""
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    if (name := os.environ.get("NUMBA_CPU_NAME", "")) not in ("", "host", "native"):
        return name, os.environ.get("NUMBA_CPU_FEATURES", "")
    features = os.environ.get("NUMBA_CPU_FEATURES")
    if features is None:
        features = binding.get_host_cpu_features().flatten()
    return binding.get_host_cpu_name(), features


def _machine() -> Any:
    name, features = _processor()
    family = binding.Target.from_triple(binding.get_process_triple())
    # Code that is loaded into a running process needs these relocations.
    relocations = {"x86": "static", "ppc": "pic"}.get(family.name[:3], "default")
    return family.create_target_machine(
        name, features, opt=2, reloc=relocations, codemodel="jitdefault", jit=True
    )
