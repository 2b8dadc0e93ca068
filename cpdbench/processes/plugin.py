"""A user's process: a function that draws values, or a class. See docs/plugins.md."""

import inspect
from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import Field

from cpdbench.arrays import Floats
from cpdbench.errors import InputError, RunError
from cpdbench.processes.base import Process
from cpdbench.user_code import UserCode, arguments_of, check_call


class UserProcess(Process):
    code: UserCode
    parameters: dict[str, Any] = Field(default_factory=dict)

    @property
    def title(self) -> str:
        return self.label or self.code.name

    @property
    def extends(self) -> bool:
        return bool(getattr(self.code.load(), "extends", False))

    def identity(self) -> dict[str, Any]:
        return {"code": [self.code.fingerprint, self.code.name], "parameters": self.parameters}

    def draw(self, rng: np.random.Generator, runs: int, start: int, stop: int) -> Floats:
        target, length = self.code.load(), stop - start
        with self.code.blamed():
            is_class = inspect.isclass(target)
            draw = target(**self.parameters).draw if is_class else target
            arguments = arguments_of(draw)
            named = {} if is_class else dict(self.parameters)
            named |= {"start": start} if "start" in arguments and "start" not in named else {}
            if "runs" in arguments:
                block = np.array(draw(rng, runs, length, **named), dtype=float)
            else:
                block = np.array([draw(rng, length, **named) for _ in range(runs)], dtype=float)
        if block.shape != (runs, length):
            raise RunError(
                f"{self.code.reference} must return {length} values a series: "
                f"{runs} series made the shape {block.shape}"
            )
        return block


def build_plugin(reference: str, entry: Mapping[str, Any]) -> UserProcess:
    for key in entry:
        if key not in ("parameters", "label"):
            raise InputError("is unknown; a plug-in's own arguments go under `parameters`", key)
    with InputError.within("process"):
        code = UserCode.find(reference)
        target = code.load()
        if inspect.isclass(target) and not hasattr(target, "draw"):
            raise InputError(f"the class {code.name} needs a `draw(rng, length)` method")
    process = UserProcess.parse({"code": code, **entry})
    if inspect.isclass(target):
        check_call(target, 0, process.parameters)
    else:
        arguments = arguments_of(target)
        clock = {"start": 0} if "start" in arguments else {}
        check_call(target, 3 if "runs" in arguments else 2, clock | process.parameters)
    return process
