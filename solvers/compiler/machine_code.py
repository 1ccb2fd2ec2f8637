"""Compiles an LLVM module for the processor we are running on."""

import sys
import threading
import weakref
from functools import cache
from typing import Any

from llvmlite import binding

# LLVM's code generator is not shared safely between threads.
_compiling = threading.Lock()


@cache
def _host() -> tuple[Any, str, str]:
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    if sys.platform == "win32":
        binding.load_library_permanently("ucrtbase.dll")  # for sin, exp and the like
    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return binding.Target.from_triple(binding.get_process_triple()), binding.get_host_cpu_name(), features


def _new_machine(hasty: bool) -> Any:
    target, cpu, features = _host()
    return target.create_target_machine(cpu=cpu, features=features, opt=0 if hasty else 2, jit=True)


# A machine that has compiled anything holds most of a megabyte of tables, so all compilations share these.
_compiler = cache(_new_machine)


def _object_code(text: str, hasty: bool) -> bytes:
    machine = _compiler(hasty)
    with binding.create_context() as context, binding.parse_assembly(text, context) as parsed:
        parsed.triple, parsed.data_layout = machine.triple, str(machine.target_data)
        # The emitted code is already close to final: the full pipeline costs more to run than it saves.
        with (
            binding.create_pass_builder(machine, binding.create_pipeline_tuning_options(speed_level=1)) as builder,
            binding.create_new_module_pass_manager() as passes,
        ):
            passes.add_sroa_pass()
            passes.add_simplify_cfg_pass()
            passes.add_loop_rotate_pass()
            passes.run(parsed, builder)
        return bytes(machine.emit_object(parsed))


# Left to the collector, a context could go before its engine, which crashes; and the window would wait for LLVM's lock.
_unused: list[tuple[Any, Any]] = []


def _free_the_unused() -> None:
    while _unused:
        engine, context = _unused.pop()
        engine.close()
        context.close()


def discard_instructions(function: Any) -> None:
    """Each refers back to its block, so tens of thousands would wait for a collection, on the window's thread."""
    for block in function.blocks:
        vars(block).clear()


class MachineCode:
    """Owns the compiled functions of one module. Once it has gone, the next compilation frees them."""

    def __init__(self, module: Any, hasty: bool = False) -> None:
        """A `hasty` compilation is several times quicker, and its code slower. The module is used up."""
        text = str(module)
        for function in getattr(module, "functions", ()):
            discard_instructions(function)
        with _compiling:
            _free_the_unused()
            code = _object_code(text, hasty)
            # The engine only links and holds the code, but cannot be made without a module and a machine of its own.
            machine = _new_machine(hasty=True)
            context = binding.create_context()
            empty = binding.parse_assembly("", context)
            empty.triple = machine.triple
            self._engine = binding.create_mcjit_compiler(empty, machine)
            weakref.finalize(self, _unused.append, (self._engine, context)).atexit = False
            self._engine.add_object_file(binding.ObjectFileRef.from_data(code))
            self._engine.finalize_object()

    def address(self, name: str) -> int:
        return int(self._engine.get_function_address(name))
