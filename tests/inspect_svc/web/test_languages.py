"""An operator who reads Spanish meets no English."""

import re
import time

import pytest

from inspect_svc.web.catalog import PLACEHOLDER, UNTRANSLATED
from inspect_svc.web.forms import fields_of
from inspect_svc.web.language import _, catalog_of, entries
from tests.support.forms import text_of
from tests.support.messages import all_shapes, form_models, literals, messages, shape

SPANISH = {"Accept-Language": "es"}
TEXTS, MESSAGES = entries("es"), entries("es-messages")


def spanish(text):
    return catalog_of("es").translate(text)


def fields():
    return {(model.__name__, each.name): each for model in form_models() for each in fields_of(model, {})}


def entries_for(message, value=r"(?:(?!\. ).)+"):
    """Its own entry, or one for each of its cases, in which words stand for a value."""
    if not PLACEHOLDER.search(message):
        return {message} & {*TEXTS, *MESSAGES}
    pattern = re.compile(value.join(map(re.escape, shape(message).split("%s"))))
    return set(filter(pattern.fullmatch, MESSAGES))


def to_paste(file, missing):
    quoted = ((text.replace('"', r"\""), where) for text, where in missing.items())
    return f"Add to {file}:\n" + "".join(
        f'\n#: {where}\nmsgid "{text}"\nmsgstr ""\n' for text, where in quoted
    )


@pytest.mark.slow
def test_every_word_of_the_station_has_its_spanish():
    used = literals() | {each.label: model for (model, _), each in fields().items()}
    assert len(used) > 100
    if missing := {text: where for text, where in used.items() if text not in TEXTS | MESSAGES}:
        pytest.fail(to_paste("es.po", missing), pytrace=False)


@pytest.mark.slow
def test_every_message_that_the_station_can_come_to_has_its_spanish():
    assert "There is no lot %(number)s. Check the number." in messages()
    if missing := {text: where for text, where in messages().items() if not entries_for(text)}:
        others = "\nIf no operator can meet one, add its name to NOT_SHOWN in tests/support/messages.py."
        pytest.fail(to_paste("es-messages.po", missing) + others, pytrace=False)


@pytest.mark.slow
def test_no_entry_has_outlived_its_english():
    used = {*literals(), *(entry for message in messages() for entry in entries_for(message, ".+"))}
    used |= {text for each in fields().values() for text in (each.label, *each.options.values())}
    shapes = all_shapes()
    assert [text for text in TEXTS | MESSAGES if text not in used and shape(text) not in shapes] == []


def test_a_translation_uses_only_the_values_that_it_is_given():
    for english, text in TEXTS.items():
        assert sorted(PLACEHOLDER.findall(english)) == sorted(PLACEHOLDER.findall(text))
    # A message may leave out a value that would be an English word.
    for english, text in MESSAGES.items():
        assert set(PLACEHOLDER.findall(text)) <= set(PLACEHOLDER.findall(english))
        assert "%" not in PLACEHOLDER.sub("", text)


def test_each_message_finds_its_own_entry():
    def filled(text):
        return PLACEHOLDER.sub(lambda found: "Cable" if found[1].startswith("_") else "7", text)

    for english, text in MESSAGES.items():
        assert spanish(filled(english)) == filled(text)


@pytest.mark.parametrize(
    ("english", "wanted"),
    [
        ("6.00 to 6.05 mm", "6.00 a 6.05 mm"),
        ("max 0.5°", "máx. 0.5°"),
        ("hard to see", "hard to see"),
        ("5% short", "5% short"),
        ("There is no lot Good 100%s. Check the number.", "No existe el lote Good 100%s. Revise el número."),
        (
            'Piece must be a whole number, and "a. b" is not. Reason is missing. Add it.',
            '«Pieza» debe ser un número entero, y "a. b" no lo es. Falta el dato «Motivo». Agréguelo.',
        ),
        ("The sample is complete. Bore is good.", "La muestra está completa. Bore: buena."),
        (
            "Reason: must be one line. Remove the line break.",
            "Motivo: debe ser una sola línea. Quite el salto de línea.",
        ),
        (
            "The gauge Pin set 2 was due for calibration on 2025-03-31. Have it calibrated, or use another.",
            "La calibración del indicador Pin set 2 venció el 2025-03-31. Mándelo calibrar o use otro.",
        ),
        (
            "the encoder failed: the gauge on COM3 gave no reading for 2 s. It sent 'x', which was skipped. "
            "Check the protocol and the baud rate.",
            "Falló el codificador: El indicador en COM3 no dio lectura durante 2 s. Envió 'x', que se descartó. "
            "Revise el protocolo y los baudios.",
        ),
        (
            "COM3: another program has this port open. Close that program.",
            "COM3: otro programa tiene abierto este puerto. Cierre ese programa.",
        ),
    ],
)
def test_a_finished_message_is_translated_and_its_values_are_kept(english, wanted):
    assert spanish(english) == wanted


def test_a_message_without_an_entry_says_in_spanish_to_tell_an_engineer():
    assert spanish("The moon is 5% full.") == f"{MESSAGES[UNTRANSLATED]} The moon is 5% full."


@pytest.mark.parametrize("piece", ["Piece: ", "a. ", "a: b. ", " is ", "1 to ", "a It sent b. ", " "])
@pytest.mark.parametrize("length", [2900, 1_000_000])
def test_long_text_takes_little_time(piece, length):
    text = piece * (length // len(piece)) + "x x x."
    start = time.process_time()
    assert spanish(text).endswith("x x x.")
    assert time.process_time() - start < 1


def test_a_percent_sign_is_safe_in_a_request(site):
    with site.app.test_request_context("/login", headers=SPANISH):
        assert (
            _("There is no run 5%(a)s. Check the number.") == "No existe la corrida 5%(a)s. Revise el número."
        )


def test_an_error_at_a_station_is_a_touch_page_that_leads_back_and_the_desk_stays_english(site):
    client, station = site.signed_in("admin"), site.plant.station(port=None)
    reply = client.get(f"/stations/{station}/runs/{station}", headers=SPANISH)
    assert reply.status_code == 404
    assert "No encontrado Eso no está registrado." in text_of(reply)
    assert '<body class="touch">' in reply.text
    assert f'href="/stations/{station}/screen">Volver a la estación' in reply.text
    assert "No hay nada en esta" in client.get(f"/stations/{station}/nothing", headers=SPANISH).text
    assert "Not found There is nothing" in text_of(client.get("/nothing", headers=SPANISH))


def test_the_first_run_is_all_in_english(new_site):
    assert '<html lang="en">' in new_site().app.test_client().get("/setup", headers=SPANISH).text
