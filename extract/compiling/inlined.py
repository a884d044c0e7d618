"""Functions that only kernels call, which need no machine code of their own.

numba would make it for each, with all that it calls, and then again inside every caller.
"""

from contextlib import suppress
from functools import cache
from typing import Any


@cache
def without_machine_code() -> dict[str, type]:
    """Options for numba. They take its private names; if those change, compiling is only slower."""
    try:
        from numba.core.codegen import JITCodeLibrary
        from numba.core.compiler import Compiler
    except ImportError:
        return {}

    class Library(JITCodeLibrary):
        def _finalize_final_module(self) -> None:
            with suppress(AttributeError):
                self._finalized = True
                self._get_module_for_linking()  # keeps a whole copy for the callers
                for function in self._final_module.functions:
                    if not function.is_declaration:
                        function.linkage = "available_externally"
            super()._finalize_final_module()

    class Pipeline(Compiler):
        def __init__(self, *arguments: Any, **options: Any) -> None:
            super().__init__(*arguments, **options)
            with suppress(AttributeError, TypeError):
                self.state.library = Library(self.state.targetctx.codegen(), "inlined")

    return {"pipeline_class": Pipeline}
