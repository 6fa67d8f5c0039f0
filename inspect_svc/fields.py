"""Forms and fields that many features share."""

from typing import Any

from pydantic import BaseModel, Field, create_model
from pydantic.fields import FieldInfo

from tolerances.model import Model, Why


class ReasonForm(Model):
    reason: Why


def label_of(name: str, info: FieldInfo) -> str:
    return info.title or name.replace("_", " ").capitalize()


def labeled_values(document: BaseModel, fields_of: type[BaseModel]) -> dict[str, str]:
    """Give the document's values of another model's fields, as text, under the labels that its form shows."""
    values = (
        (label_of(name, info), getattr(document, name)) for name, info in fields_of.model_fields.items()
    )
    return {label: "" if value is None else str(value) for label, value in values}


def all_optional(model: type[Model]) -> type[Model]:
    """Make a model with the same fields, each of which may be left out. An amendment takes that form."""
    fields: dict[str, Any] = {
        name: (info.rebuild_annotation() | None, Field(None, title=info.title, description=info.description))
        for name, info in model.model_fields.items()
    }
    return create_model(f"Optional{model.__name__}", __base__=Model, **fields)
