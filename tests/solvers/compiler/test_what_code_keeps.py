"""Hundreds of compiled systems wait in caches, so each must keep nothing of the compiler's."""

import ctypes
import gc
import weakref

import pytest
from llvmlite import binding, ir

from solvers.compiler.machine_code import MachineCode
from solvers.compiler.system import CompiledSystem, System
from solvers.language.parser import parse


def test_one_machine_compiles_everything_and_no_code_keeps_its_source(monkeypatch):
    compilers, sources, emit = set(), [], binding.TargetMachine.emit_object

    def noting(machine, module):
        compilers.add(machine)
        sources.append(module)
        return emit(machine, module)

    monkeypatch.setattr(binding.TargetMachine, "emit_object", noting)
    kept = [MachineCode(f"define i64 @answer() {{ ret i64 {number} }}") for number in range(3)]
    assert [ctypes.CFUNCTYPE(ctypes.c_int64)(code.address("answer"))() for code in kept] == [0, 1, 2]
    assert len(compilers) == 1
    assert [source.closed for source in sources] == [True] * 3


def test_a_long_system_is_not_held_as_instructions(monkeypatch):
    held = []

    def counting(module, hasty):
        blocks = [block for function in module.functions for block in function.blocks if isinstance(block, ir.Block)]
        held.append(sum(len(block.instructions) for block in blocks))
        return MachineCode(module, hasty)

    monkeypatch.setattr("solvers.compiler.system.MachineCode", counting)
    states = tuple(f"x{number}" for number in range(300))
    CompiledSystem(System(states, (), tuple(parse(f"{state} * x0") for state in states)))
    assert held[0] < len(states)


@pytest.mark.parametrize("count", [40, 300])
def test_its_instructions_do_not_wait_for_a_collection(count, monkeypatch):
    alive, insert = [], ir.IRBuilder._insert

    def noting(builder, instruction):
        alive.append(weakref.ref(instruction))
        insert(builder, instruction)

    monkeypatch.setattr(ir.IRBuilder, "_insert", noting)
    states = tuple(f"x{number}" for number in range(count))
    CompiledSystem(System(states, (), tuple(parse(f"{state} * x0") for state in states)))
    assert sum(each() is not None for each in alive) < len(alive) / 10


def test_the_collector_frees_nothing_of_llvms_and_the_next_compilation_does():
    code = MachineCode("")
    code.circle, engine = code, code._engine
    del code
    gc.collect()
    assert not engine.closed
    MachineCode("")
    assert engine.closed
