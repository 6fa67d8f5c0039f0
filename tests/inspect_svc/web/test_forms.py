"""The fields that a form is given."""

from inspect_svc.features.auditing.queries import PackForm
from inspect_svc.web.forms import fields_of


def supplier_list(value):
    return fields_of(PackForm, {"supplier": value}, {"supplier": ["Acme"]})[0]


def test_a_list_keeps_a_value_that_it_does_not_offer():
    field = supplier_list("Gone Molding")
    assert (field.value, list(field.options)) == ("Gone Molding", ["", "Acme", "Gone Molding"])


def test_a_list_gains_nothing_from_a_value_that_it_offers():
    assert list(supplier_list("Acme").options) == list(supplier_list("").options) == ["", "Acme"]
