"""Keeps the modules and names of earlier releases importable, from the table in `moves.toml`."""

import sys
import tomllib
import warnings
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

_table = tomllib.loads(Path(__file__).with_suffix(".toml").read_text())
# Old module -> new module.
MODULES: dict[str, str] = _table["modules"]
# Module -> the names that have left it -> "module:name".
NAMES: dict[str, dict[str, str]] = _table["names"]
_OLD_PACKAGES = {old.rpartition(".")[0] for old in (*MODULES, *NAMES)}


class Moves(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in MODULES:
            return ModuleSpec(name, _Alias())
        if name not in NAMES and name not in _OLD_PACKAGES:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.loader is None:
            return ModuleSpec(name, _WithOldNames(None), is_package=True)
        if name in NAMES:
            spec.loader = _WithOldNames(spec.loader)
        return spec


class _Alias(Loader):
    """Gives the new module itself, so that classes and patches are the same under both names."""

    def exec_module(self, module: ModuleType) -> None:
        new = MODULES[module.__name__]
        _warn(module.__name__, new)
        sys.modules[module.__name__] = import_module(new)


class _WithOldNames(Loader):
    """Loads a module, or makes an empty one where it is gone, and adds the names that left it."""

    def __init__(self, loader: Loader | None) -> None:
        self.loader = loader

    def exec_module(self, module: ModuleType) -> None:
        if self.loader and module.__spec__:
            # `importlib.resources` asks the module's loader for its files.
            module.__loader__ = module.__spec__.loader = self.loader
            self.loader.exec_module(module)
        vars(module)["__getattr__"] = partial(_old_name, module.__name__)
        # So that `import *` still brings the old names.
        public = [name for name in vars(module) if not name.startswith("_")]
        exported = vars(module).get("__all__", public)
        vars(module)["__all__"] = [*exported, *NAMES.get(module.__name__, ())]


def _old_name(module: str, name: str) -> Any:
    if not (new := NAMES.get(module, {}).get(name)):
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    _warn(f"{module}.{name}", new.replace(":", "."))
    return resolve_name(new)


def _warn(old: str, new: str) -> None:
    warnings.warn(f"{old} has moved to {new}.", DeprecationWarning, stacklevel=3)
