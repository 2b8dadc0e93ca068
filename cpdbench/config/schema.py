"""A JSON Schema of configs, for editors. It knows keys and types; `run` checks the rest."""

import types
import typing
from collections.abc import Mapping
from typing import Any

from pydantic.fields import FieldInfo

from cpdbench.config.settings import DetectorKeys, Sampling, ScenarioKeys, Settings
from cpdbench.detectors import METHODS
from cpdbench.detectors.base import Method
from cpdbench.detectors.scrub import Scrub
from cpdbench.filters import FILTERS
from cpdbench.filters.base import Filter
from cpdbench.level import Level
from cpdbench.parameters import Parameters
from cpdbench.processes import PROCESSES
from cpdbench.processes.base import Process
from cpdbench.processes.simulated import Segment, Simulated
from cpdbench.registry import Registry
from cpdbench.series.annotated import AnnotatedData

Schema = dict[str, Any]
_NAMED = {Method: "detector", Filter: "filter", Process: "process"}
_NUMBER = {
    "anyOf": [
        {"type": "number"},
        {"type": "string", "pattern": r"^[-+.\deE/ ]+$"},
        {"type": "object", "required": ["uniform"]},
    ]
}


def config_schema() -> Schema:
    scenario = _object(Simulated, ScenarioKeys, data=_value(AnnotatedData))
    wrappers = {"filter": _swept(_reference("filter")), "scrub": _swept(_value(Scrub))}
    beside_method = _object(Level, DetectorKeys, **wrappers)["properties"]
    sections = {"scenarios": _reference("scenario"), "detectors": _reference("detector")}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "cpdbench config",
        "type": "object",
        "required": list(sections),
        **_object(Settings, Sampling, **{key: _swept(entry) for key, entry in sections.items()}),
        "$defs": {
            "number": _NUMBER,
            "scenario": {"type": "object", **scenario},
            "detector": _chosen_by_name(METHODS, beside_method),
            "filter": _chosen_by_name(FILTERS, {}),
            "process": _chosen_by_name(PROCESSES, {"label": {"type": ["string", "number"]}}),
        },
    }


def _chosen_by_name(registry: Registry, shared: Schema) -> Schema:
    def case(name: Schema, keys: Schema) -> Schema:
        chosen = {"properties": {registry.key: name}, "required": [registry.key]}
        allowed = dict.fromkeys([registry.key, *shared], True) | keys
        return {"if": chosen, "then": {"properties": allowed, "additionalProperties": False}}

    plugin = {"type": "string", "pattern": ":"}
    name = {"anyOf": [{"enum": list(registry)}, plugin]}
    cases = [case({"const": n}, _object(registry[n])["properties"]) for n in registry]
    entry = {
        "type": "object",
        "required": [registry.key],
        "properties": {registry.key: _swept(name), **shared},
        "allOf": [*cases, case(plugin, {"parameters": {"type": "object"}})],
    }
    return {"anyOf": [entry, name, {"type": "null"}]}


def _object(*models: type[Parameters], **extra: Schema) -> Schema:
    fields = {name: _field(field) for m in models for name, field in m.model_fields.items()}
    return {"properties": fields | extra, "additionalProperties": False}


def _field(field: FieldInfo) -> Schema:
    schema = _swept(_value(field.annotation))
    if field.description:
        schema["description"] = field.description
    if isinstance(field.default, int | float | str):
        schema["default"] = field.default
    return schema


def _value(annotation: Any) -> Schema:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is typing.Annotated:
        return _value(arguments[0])
    if origin is typing.Literal:
        return {"enum": list(arguments)}
    if origin in (typing.Union, types.UnionType):
        return {"anyOf": [_value(argument) for argument in arguments]}
    if origin in (tuple, list):
        return _swept(_value(arguments[0]))
    if annotation is Segment:
        return {"type": "object", "required": ["length", "process"]}
    if annotation in _NAMED:
        return _reference(_NAMED[annotation])
    if origin is None and isinstance(annotation, type) and issubclass(annotation, Parameters):
        return _object(annotation)  # of no type, since several have a short form
    plain: Mapping[Any, Schema] = {
        **dict.fromkeys((int, float), _reference("number")),
        bool: {"type": "boolean"},
        str: {"type": ["string", "number"]},
        types.NoneType: {"type": "null"},
    }
    return plain.get(annotation, {})


def _swept(schema: Schema) -> Schema:
    return {"anyOf": [schema, {"type": "array", "items": schema}]}


def _reference(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}
