"""Users' own Python, named as `file.py:name` or `package.module:name`.

A file travels to the workers as text, with the modules beside it that it imports, so they need
no shared disk. A package must be installed wherever it runs.
"""

import ast
import importlib
import importlib.machinery
import importlib.util
import inspect
import linecache
import sys
import traceback
import types
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from cpdbench.errors import InputError, RunError, unknown
from cpdbench.parameters import BASE_FOLDER, digest

_OUR_FOLDER = str(Path(__file__).parent)
#: What each process has loaded, by digest, and the digest that each package was last seen with.
_MODULES: dict[str, types.ModuleType] = {}
_PACKAGES: dict[str, str] = {}


@dataclass(frozen=True)
class UserCode:
    reference: str
    folder: str
    #: (path, text) of the files that determine its behaviour; for a file, in order of loading.
    sources: tuple[tuple[str, str], ...]
    package: str | None

    @classmethod
    def find(cls, reference: str) -> Self:
        place = reference.rpartition(":")[0]
        folder = BASE_FOLDER.get().absolute()
        path = folder / Path(place if place.endswith(".py") else f"{place}.py").expanduser()
        if path.is_file():
            code = cls(reference, str(path.parent), tuple(_with_siblings(path, set())), None)
        elif place.endswith(".py"):
            raise InputError(f"there is no file {path}")
        else:
            code = cls(reference, str(folder), _package_sources(place, folder), place)
        try:
            code.load()
        except RunError as error:  # found while the config is checked, so a mistake in the input
            raise InputError(str(error)) from None
        return code

    @property
    def name(self) -> str:
        return self.reference.rpartition(":")[2]

    @cached_property
    def fingerprint(self) -> str:
        """Changes with every edit, and not when the files move."""
        return digest([text for _, text in self.sources], self.package)

    def load(self) -> Any:
        if self.fingerprint not in _MODULES:
            with self.blamed(), _on_path(self.folder):
                module = self._import(self.package) if self.package else self._execute()
            _MODULES[self.fingerprint] = module
        module = _MODULES[self.fingerprint]
        if not callable(found := getattr(module, self.name, None)):
            names = [name for name, value in vars(module).items() if callable(value)]
            public = [name for name in names if not name.startswith("_")]
            raise InputError(unknown("function or class", self.name, public))
        return found

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Report what the user's code raises with its own traceback, and none of ours."""
        try:
            yield
        except (Exception, SystemExit) as error:
            report = traceback.TracebackException.from_exception(error)
            theirs = [f for f in report.stack if not _is_machinery(f.filename)]
            report.stack = traceback.StackSummary.from_list(theirs)
            text = "".join(report.format()).rstrip()
            raise RunError(f"{self.reference} raised an exception:\n{text}") from None

    def _execute(self) -> types.ModuleType:
        for place, (path, text) in enumerate(self.sources, 1):
            is_main = place == len(self.sources)
            module = types.ModuleType(f"plugin_{self.fingerprint}" if is_main else Path(path).stem)
            module.__file__ = path
            sys.modules[module.__name__] = module
            linecache.cache[path] = (len(text), None, text.splitlines(keepends=True), path)
            exec(compile(text, path, "exec", dont_inherit=True), vars(module))
        return module

    def _import(self, name: str) -> types.ModuleType:
        top = name.partition(".")[0]
        if _PACKAGES.setdefault(top, self.fingerprint) != self.fingerprint and self._is_edited(top):
            for loaded in [key for key in sys.modules if key.partition(".")[0] == top]:
                del sys.modules[loaded]
        _PACKAGES[top] = self.fingerprint
        return importlib.import_module(name)

    def _is_edited(self, top: str) -> bool:
        return top != __package__ and "site-packages" not in self.sources[0][0]


def arguments_of(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(function).parameters
    except (TypeError, ValueError):  # written in C
        return {}


def check_call(function: Callable[..., Any], positional: int, named: Mapping[str, Any]) -> None:
    """Refuse `parameters` that the function would not take, before anything runs."""
    arguments = arguments_of(function)
    if all(argument.kind != argument.VAR_KEYWORD for argument in arguments.values()):
        for name in named if arguments else ():
            if name not in arguments:
                reason = unknown("argument", name, list(arguments)[positional:])
                raise InputError(reason, ("parameters", name))
    try:
        inspect.signature(function).bind(*[None] * positional, **named)
    except TypeError as error:
        raise InputError(
            f"{function.__name__} cannot be called so: {error}", "parameters"
        ) from None
    except ValueError:
        pass


def _with_siblings(path: Path, seen: set[Path]) -> Iterator[tuple[str, str]]:
    seen.add(path)
    try:
        text = importlib.util.decode_source(path.read_bytes())
        nodes = list(ast.walk(ast.parse(text, str(path))))
    except (SyntaxError, ValueError, OSError) as error:
        problem = "".join(traceback.format_exception_only(error)).rstrip()
        raise InputError(f"cannot load {path}:\n{problem}") from None
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)]
    for name in names:
        sibling = path.parent / f"{name}.py"
        if sibling not in seen and sibling.is_file() and not _is_installed(name, path.parent):
            yield from _with_siblings(sibling, seen)
    yield str(path), text


def _is_installed(name: str, folder: Path) -> bool:
    elsewhere = [entry for entry in sys.path if Path(entry).resolve() != folder.resolve()]
    found = importlib.machinery.PathFinder.find_spec(name, elsewhere)
    return name in sys.stdlib_module_names or bool(found and found.origin)


def _package_sources(name: str, folder: Path) -> tuple[tuple[str, str], ...]:
    top = name.partition(".")[0]
    with _on_path(str(folder)):
        importlib.invalidate_caches()
        spec = importlib.util.find_spec(top) if top.isidentifier() else None
    if spec is None:
        raise InputError(f"there is no module '{top}': it is not installed, nor in {folder}")
    folders = spec.submodule_search_locations or []
    files = sorted(file for place in folders for file in Path(place).rglob("*.py"))
    files = files or [Path(spec.origin or top)]
    return tuple((str(f), f.read_text("latin-1") if f.is_file() else "") for f in files)


@contextmanager
def _on_path(folder: str) -> Iterator[None]:
    sys.path.append(folder)
    try:
        yield
    finally:
        sys.path.reverse()
        sys.path.remove(folder)
        sys.path.reverse()


def _is_machinery(filename: str) -> bool:
    ours = Path(filename).is_relative_to(_OUR_FOLDER)
    return ours or filename.startswith("<frozen") or Path(filename).name == "contextlib.py"
