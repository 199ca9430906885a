"""numba's compiler, without the work that kernels don't need. That halves the time to compile.

numba optimises every function twice and makes machine code of it, and does both again inside each
caller. Here a function that only kernels call stays as plain LLVM IR, and a kernel is optimised
once, with all that it calls. This and `compiling` hold the uses of numba's private names.
"""

from collections import Counter
from collections.abc import Callable
from functools import cache
from itertools import chain
from typing import Any, cast

import llvmlite.binding as llvm
from numba.core import ir, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering

from workbench.tagging.kernels.ahead import check_wanted

_NEEDLESS_PASSES = {"InlineClosureLikes", "InlineOverloads", "NopythonRewrites"}
"""Kernels have no closures, and no arithmetic on whole arrays."""


class _Library(JITCodeLibrary):  # type: ignore[misc]
    """The LLVM IR of a function, and of those that it calls."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class _KernelLibrary(_Library):
    def _optimize_final_module(self) -> None:
        check_wanted()
        options = llvm.create_pipeline_tuning_options(speed_level=2)
        # Loops are over a few vectors of `lanes`, so unrolling them would only make more code.
        options.loop_unrolling = options.loop_interleaving = options.slp_vectorization = False
        options.loop_vectorization = True
        builder = llvm.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)
        check_wanted()


class InnerLibrary(_Library):
    """It is only linked into others, and has no machine code."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    def serialize_using_object_code(self) -> Any:
        return self.serialize_using_bitcode()

    @property
    def codegen(self) -> Any:
        return InnerCodegen(self._codegen)


class InnerCodegen:
    """numba's code generator, as an `InnerLibrary` needs it."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: Any) -> None:
        """There is no machine code to give it to."""

    def unserialize_library(self, saved: tuple[str, str, bytes]) -> InnerLibrary:
        name, _, bitcode = saved
        library = InnerLibrary(self._codegen, name)
        library._final_module, library._finalized = llvm.parse_bitcode(bitcode), True
        return library


class _Typing:
    """numba's typing context, which here remembers its answers.

    Type inference asks the same few questions thousands of times.
    """

    def __init__(self, context: Any) -> None:
        self._context = context
        self._call: Callable[..., Any] = cache(self._resolve_call)
        self.resolve_getattr = cache(context.resolve_getattr)
        self.resolve_setitem = cache(context.resolve_setitem)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, arguments: Any, keywords: Any) -> Any:
        if isinstance(function, types.Dispatcher):  # or it is compiled again for each constant
            arguments = map(cast(Any, types).unliteral, arguments)
        return self._call(function, tuple(arguments), tuple(dict(keywords).items()))

    def _resolve_call(self, function: Any, arguments: Any, keywords: Any) -> Any:
        return self._context.resolve_function_type(function, arguments, dict(keywords))


_typing = cache(_Typing)


class _Lower(Lower):  # type: ignore[misc]
    """Writes less LLVM IR. numba would copy a whole tuple of arrays each time that one is read."""

    def init(self) -> None:
        super().init()
        blocks = [block for _, block in sorted(self.blocks.items())]
        names = [[each.target.name for each in block.find_insts(ir.Assign)] for block in blocks]
        counts = Counter(chain.from_iterable(names))
        # What is set once, in the first block, needs no place on the stack.
        self._fixed = dict.fromkeys(name for name in names[0] if counts[name] == 1)

    def storevar(self, value: Any, name: str, argidx: int | None = None) -> None:
        if name in self._fixed:
            self._fixed[name] = value
        else:
            super().storevar(value, name, argidx)

    def loadvar(self, name: str) -> Any:
        return self._fixed[name] if name in self._fixed else super().loadvar(name)

    def delvar(self, name: str) -> None:
        """Kernels count no references."""


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(NativeLowering):  # type: ignore[misc]
    _name = "kernel_lowering"
    lowering_class = _Lower


class KernelCompiler(Compiler):  # type: ignore[misc]
    """For the `pipeline_class` option of `njit`."""

    def define_pipelines(self) -> Any:
        check_wanted()
        state = self.state
        library = InnerLibrary if state.flags.no_cpython_wrapper else _KernelLibrary
        state.library = library(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        state.typingctx = _typing(state.typingctx)
        (pipeline,) = super().define_pipelines()
        pipeline.passes[:] = [
            (_Lowering if step is NativeLowering else step, description)
            for step, description in pipeline.passes
            if step.__name__ not in _NEEDLESS_PASSES
        ]
        pipeline.finalize()
        return [pipeline]
