"""Validated, immutable parameters: the base of methods, filters, processes and settings."""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self

import pydantic
from pydantic import AfterValidator, BeforeValidator, Field

from cpdbench.errors import InputError, unknown

#: Where relative paths start: the folder of the config that is being read.
BASE_FOLDER: ContextVar[Path] = ContextVar("base_folder", default=Path())


@contextmanager
def paths_from(folder: Path) -> Iterator[None]:
    token = BASE_FOLDER.set(folder)
    try:
        yield
    finally:
        BASE_FOLDER.reset(token)


def parse_number(value: Any) -> Any:
    """Read "1e-7" and "1/7" as numbers, and leave what is not text to pydantic."""
    if isinstance(value, bool):
        raise InputError(f"expected a number, not {str(value).lower()}")
    if not isinstance(value, str):
        return value
    top, slash, bottom = value.partition("/")
    try:
        return float(top) / float(bottom) if slash else float(top)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"expected a number, not {value!r}") from None


_READ_NUMBER = BeforeValidator(parse_number)
Number = Annotated[float, _READ_NUMBER]
Positive = Annotated[float, Field(gt=0), _READ_NUMBER]
NonNegative = Annotated[float, Field(ge=0), _READ_NUMBER]
Probability = Annotated[float, Field(gt=0, lt=1), _READ_NUMBER]
Whole = Annotated[int, Field(ge=0, lt=2**63), _READ_NUMBER]
Count = Annotated[int, Field(ge=1, lt=2**63), _READ_NUMBER]
UserPath = Annotated[Path, AfterValidator(lambda path: BASE_FOLDER.get() / path.expanduser())]


class Parameters(pydantic.BaseModel):
    """A field's docstring is its help, in `cpdbench list` and in the JSON Schema.

    A field typed as a tuple takes a list in a config; a list given to any other is a sweep.
    """

    model_config = pydantic.ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        arbitrary_types_allowed=True,
        use_attribute_docstrings=True,
        defer_build=True,
        protected_namespaces=(),
    )

    #: The name that configs use for this class, if they choose it by name.
    kind: ClassVar[str] = ""
    #: Raised whenever the same parameters give other results; stored blocks are then redone.
    revision: ClassVar[int] = 1
    #: Keys that a config may give beside the fields, and that are taken off before validation.
    sibling_keys: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def parse(cls, given: Any) -> Self:
        """Validate a user's mapping. The first mistake becomes an `InputError` with its key."""
        try:
            return cls.model_validate(given)
        except pydantic.ValidationError as failure:
            raise _explain(failure.errors()[0]) from None

    @pydantic.model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        for key in given if isinstance(given, Mapping) else ():
            if key not in cls.model_fields:
                choices = [*cls.model_fields, *cls.sibling_keys]
                raise InputError(unknown("key", key, choices), str(key))
        return given

    def identity(self) -> dict[str, Any]:
        """All that determines this object's results, as JSON data.

        Defaults are left out, so that a new parameter changes no random stream. A class that
        reads a file puts a digest of the content in place of the path.
        """
        chosen = {
            name: _plain(getattr(self, name))
            for name, field in type(self).model_fields.items()
            if getattr(self, name) != field.default
        }
        return {"@": f"{self.kind} {self.revision}", **chosen}


def digest(*content: Any) -> str:
    """A name for JSON data and `Parameters` that is the same on every machine."""
    text = json.dumps(_plain(content), sort_keys=True, default=repr)
    return hashlib.sha256(text.encode()).hexdigest()[:24]


def _plain(value: Any) -> Any:
    if isinstance(value, Parameters):
        return value.identity()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return value


def _explain(error: Any) -> InputError:
    context, key, given = error.get("ctx", {}), error["loc"], error["input"]
    if isinstance(cause := context.get("error"), InputError):
        return InputError(cause.reason, (*key, *cause.key))
    match error["type"]:
        case "missing":
            return InputError("is required", key)
        case "literal_error":
            choices = re.findall(r"[^',\s]+", context["expected"].replace(" or ", ", "))
            return InputError(unknown("value", given, choices), key)
        case "model_type" | "dict_type":
            expectation = "should be a mapping of keys to values"
        case "tuple_type":
            expectation = "should be a list"
        case _:
            expectation = error["msg"].removeprefix("Input ").removeprefix("Value error, ")
    return InputError(f"{expectation}, not {given!r:.80}", key)
