"""Digests of tests and scenarios that are the same in every process.

A pickle or a ``repr`` would not serve: they hold addresses, file names and line numbers. So a
user's function stands for its bytecode and the variables that it reads, an object for its class
and attributes, and a library's function or class for its name.
"""

import dataclasses
import dis
import functools
import hashlib
import logging
import os
import site
import sys
import sysconfig
import types
from collections.abc import Iterator, Mapping, Set
from typing import Any

import numpy as np
import pandas as pd

from unimodal.core.base import HypothesisTest

_PLAIN = (type(None), bool, int, float, complex, str, bytes, range, slice, type(Ellipsis))
_LIBRARY_FOLDERS = tuple(
    os.path.join(folder, "")
    for folder in (
        sysconfig.get_path("stdlib"),
        site.getusersitepackages(),
        *site.getsitepackages(),
    )
)


def fingerprint(item: Any, label: str) -> dict[str, str]:
    """Give a digest for ``item`` under ``label``, and for each variable in it under its path."""
    walk = _Walk()
    walk.record(label, item)
    return walk.digests


def _digest(content: bytes | memoryview) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


class _Walk:
    def __init__(self) -> None:
        self.digests: dict[str, str] = {}
        # Holding each item keeps its id from being used again.
        self._seen: dict[int, tuple[Any, str]] = {}

    def record(self, path: str, item: Any) -> None:
        self.digests[path] = _digest(self._describe(path, item).encode("utf-8", "replace"))

    def _describe(self, path: str, item: Any) -> str:
        if isinstance(item, np.generic):
            return repr(item.item())
        if isinstance(item, _PLAIN):
            # 3 and 3.0 are one setting.
            return repr(int(item) if isinstance(item, float) and item.is_integer() else item)
        if isinstance(item, types.ModuleType):
            return item.__name__
        if isinstance(item, logging.Logger):
            return item.name
        if id(item) in self._seen:
            return self._seen[id(item)][1]
        self._seen[id(item)] = (item, "a cycle")
        text = self._describe_compound(path, item)
        self._seen[id(item)] = (item, text)
        return text

    def _describe_compound(self, path: str, item: Any) -> str:
        if isinstance(item, pd.DataFrame | pd.Series | pd.Index):
            item = [list(getattr(item, "columns", ())), item.to_numpy()]
        if isinstance(item, np.ma.MaskedArray):
            item = [item.data, np.ma.getmaskarray(item)]
        if isinstance(item, np.ndarray):
            if not item.dtype.hasobject:
                content = np.ascontiguousarray(item).reshape(-1).view(np.uint8).data
                return f"{item.dtype}{item.shape}{_digest(content)}"
            item = item.tolist()
        if isinstance(item, Mapping):
            item = list(item.items())
        if isinstance(item, Set):
            return repr(sorted(self._describe(path, each) for each in item))
        if isinstance(item, list | tuple):
            return repr([self._describe(f"{path}[{i}]", each) for i, each in enumerate(item)])
        if isinstance(item, types.CodeType):
            return self._describe(path, [item.co_code, item.co_names, item.co_consts])
        if isinstance(item, np.random.Generator):
            return self._describe(path, item.bit_generator.state)
        kind, variables = _open(item)
        for name, value in variables.items():
            self.record(f"{path} > {name}", value)
        return self._describe(path, kind)


def _open(item: Any) -> tuple[Any, dict[str, Any]]:
    """Split an item into what it is, and the variables that it holds or reads."""
    if isinstance(item, functools.partial):
        return item.args, {"function": item.func, **item.keywords}
    if isinstance(item, types.MethodType):
        return "method", {"function": item.__func__, "self": item.__self__}
    if isinstance(item, property):
        return "property", {"function": item.fget}
    if isinstance(item, types.FunctionType):
        variables = {"defaults": (item.__defaults__, item.__kwdefaults__), **_closure(item)}
        if _is_library(item.__globals__.get("__name__")):
            return _qualified(item), variables
        return item.__code__, _with_module_members(item, variables | _globals(item))
    if isinstance(item, type):
        if _is_library(item.__module__):
            return _qualified(item), {}
        members = {
            name: member
            for name, member in vars(item).items()
            if name in ("__call__", "__init__", "__post_init__")
            or not name.startswith(("__", "_abc_"))
        }
        if dataclasses.is_dataclass(item):
            members.pop("__init__", None)
        return [item.__name__, item.__bases__], members
    if hasattr(item, "__wrapped__"):
        return "wrapper", {"function": item.__wrapped__}
    if isinstance(item, types.BuiltinFunctionType | np.ufunc):
        return item.__name__, {}
    return type(item), _state(item)


def _state(item: Any) -> dict[str, Any]:
    if dataclasses.is_dataclass(item):
        fields = (field.name for field in dataclasses.fields(item))
        state = {name: getattr(item, name, None) for name in fields} | getattr(item, "__dict__", {})
        if _is_ours(type(item)):
            # Only the settings that were changed count, so that a later release may add others.
            for field in dataclasses.fields(item):
                if isinstance(state[field.name], _PLAIN) and state[field.name] == field.default:
                    del state[field.name]
    elif isinstance(item, os.PathLike):
        state = {"path": os.fspath(item)}
    elif hasattr(item, "__dict__"):
        state = dict(vars(item))
    else:
        try:
            state = {"state": item.__reduce_ex__(2)[1:3]}
        except Exception:
            # Locks, open files and the like hold nothing that defines a study.
            state = {}
    # SciPy's distributions hold NumPy's global generator, which differs in every process.
    state.pop("_random_state", None)
    if isinstance(item, HypothesisTest):
        state.pop("n_jobs", None)
    return state


def _closure(function: types.FunctionType) -> dict[str, Any]:
    variables = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        try:
            variables[name] = cell.cell_contents
        except ValueError:
            continue
    return variables


def _globals(function: types.FunctionType) -> dict[str, Any]:
    read = set(_names(function.__code__, "LOAD_GLOBAL", "LOAD_NAME")) & function.__globals__.keys()
    return {name: function.__globals__[name] for name in sorted(read)}


def _with_module_members(function: types.FunctionType, variables: dict[str, Any]) -> dict[str, Any]:
    """Add what a function reads from the user's own modules, as in ``settings.GAP``."""
    attributes = set(_names(function.__code__, "LOAD_ATTR", "LOAD_METHOD"))
    return variables | {
        f"{name}.{attribute}": vars(module)[attribute]
        for name, module in variables.items()
        if isinstance(module, types.ModuleType) and not _is_library(module.__name__)
        for attribute in sorted(attributes & vars(module).keys())
    }


def _names(code: types.CodeType, *operations: str) -> Iterator[str]:
    for instruction in dis.get_instructions(code):
        if instruction.opname in operations:
            yield instruction.argval
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names(constant, *operations)


def _is_library(module_name: str | None) -> bool:
    package = (module_name or "").partition(".")[0]
    if package == "unimodal" or package in sys.stdlib_module_names:
        return True
    file = getattr(sys.modules.get(package), "__file__", None) or ""
    return package != "__main__" and file.startswith(_LIBRARY_FOLDERS)


def _is_ours(item: Any) -> bool:
    return str(item.__module__).partition(".")[0] == "unimodal"


def _qualified(item: Any) -> str:
    # A later release may move one of its classes to another module.
    return f"{'unimodal' if _is_ours(item) else item.__module__}.{item.__qualname__}"
