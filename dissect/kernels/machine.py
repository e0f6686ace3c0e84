"""LLVM, which turns assembly into machine code and loads that into this process."""

import ctypes
from functools import cache
from typing import Any

import llvmlite.binding as llvm

llvm.initialize_native_target()
llvm.initialize_native_asmprinter()
llvm.add_symbol("memmove", ctypes.cast(ctypes.memmove, ctypes.c_void_p).value)  # all that kernels need from outside
llvm.add_symbol("memcpy", ctypes.cast(ctypes.memmove, ctypes.c_void_p).value)


def _target() -> Any:
    """Any processor of this kind, so that computers which share a home folder can share the code."""
    return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(opt=2, jit=True)


def compiled(assembly: str) -> bytes:
    target, module = _target(), llvm.parse_assembly(assembly)
    module.triple, module.data_layout = target.triple, str(target.target_data)
    module.verify()
    passes = llvm.create_pass_builder(target, llvm.create_pipeline_tuning_options(speed_level=2))
    passes.getModulePassManager().run(module, passes)
    return target.emit_object(module)


@cache
def _engine() -> Any:
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target())


def loaded(code: bytes, symbol: str) -> int:
    """The address of its entry."""
    engine = _engine()
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    if not (address := engine.get_function_address(symbol)):
        raise OSError(f"{symbol} could not be loaded")
    return address
