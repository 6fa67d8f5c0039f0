"""The public surface, as one line for each thing that a user's program can depend on."""

import dataclasses
import importlib
import inspect

import click
from pydantic import BaseModel

from inspect_svc.cli import COMMANDS, main

PACKAGES = ("tolerances", "instruments", "reports", "inspect_svc")


def _arguments(name, function):
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        yield f"{name}({each.name}=)"
        if each.kind is each.POSITIONAL_OR_KEYWORD:
            yield f"{name}(#{place} {each.name})"
        if each.default is each.empty:
            yield f"requires {name} {each.name}"


def _python():
    for package in map(importlib.import_module, PACKAGES):
        for short in package.__all__:
            name, thing = f"{package.__name__}.{short}", getattr(package, short)
            yield name
            if isinstance(thing, type) and issubclass(thing, BaseModel):
                for key, field in thing.model_fields.items():
                    yield f"{name}.{key}"
                    if field.is_required():
                        yield f"requires {name} {key}"
            elif inspect.isfunction(thing) or dataclasses.is_dataclass(thing):
                yield from _arguments(name, thing)
    yield from _arguments("tolerances.Part.select", importlib.import_module("tolerances").Part.select)


def _commands():
    for name in COMMANDS:
        yield f"gearqc-{name}"
        for each in main.get_command(click.Context(main), name).params:
            for flag in each.opts:
                yield f"gearqc-{name} {flag}"
                yield from (f"gearqc-{name} {flag} {choice}" for choice in getattr(each.type, "choices", ()))
            if each.required:
                yield f"requires gearqc-{name} {each.name}"


def _keys(schema, schemas, seen=()):
    """Each key of a JSON schema, by its path."""
    if (reference := schema.get("$ref")) and reference not in seen:
        yield from _keys(schemas[reference.rpartition("/")[2]], schemas, (*seen, reference))
    for inner in (*schema.get("anyOf", ()), *([schema["items"]] if "items" in schema else ())):
        yield from _keys(inner, schemas, seen)
    for key, inner in schema.get("properties", {}).items():
        yield key
        yield from (f"{key}.{path}" for path in _keys(inner, schemas, seen))


def _routes(app):
    for rule in app.url_map.iter_rules():
        yield from (f"{method} {rule.rule}" for method in rule.methods - {"HEAD", "OPTIONS"})
    document = app.test_client().get("/api/v1/openapi.json").json
    schemas = document["components"]["schemas"]
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            name = f"{method.upper()} {path}"
            yield from (f"{name} ?{each['name']}" for each in operation.get("parameters", ()))
            for way, message in (
                ("takes", operation.get("requestBody", {})),
                *operation["responses"].items(),
            ):
                schema = message.get("content", {}).get("application/json", {}).get("schema", {})
                if way[0] in "t2":
                    yield from (f"{name} {way} {key}" for key in _keys(schema, schemas))


def surface(app):
    return {*_python(), *_commands(), *_routes(app)}
