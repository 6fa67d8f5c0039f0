"""The docs' examples run, and their links and tables hold."""

import doctest
import re
import shlex
import shutil
import tomllib
import typing

import click
import pytest

from inspect_svc import Settings
from inspect_svc.cli import COMMANDS, main
from inspect_svc.features.accounts.actions import issue_token
from inspect_svc.features.accounts.models import TokenForm
from instruments import GaugeSettings
from instruments.protocols import ALL_PROTOCOLS
from tests.support.reference import ROOT
from tolerances import Part, parse_part

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language, pages=PAGES):
    return [
        block
        for page in pages
        for block in re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    ]


def quoted(name):
    return set(re.findall(r"`([\w.-]+)`", (ROOT / "docs" / name).read_text("utf-8")))


@pytest.fixture
def served_demo(demo):
    with demo.service.store.write() as tx:
        token = issue_token(tx, TokenForm(name="Press 4", role="operator"))[1]
    with demo.served() as url:
        yield {"url": url, "token": token}


@pytest.mark.parametrize(
    "example",
    [each for block in blocks("console") for each in block.split("$ gearqc ")[1:]],
    ids=lambda example: example.split()[0],
)
def test_a_command_prints_what_the_docs_show(gearqc, tmp_path, example):
    for folder in ("examples", "inspect_svc/demo/parts"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    command, shown = example.split("\n", 1)
    printed = gearqc(*shlex.split(command)).stdout
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.OutputChecker().check_output(shown, printed, flags), printed


@pytest.mark.parametrize("line", re.findall(r"^gearqc (.*)", "".join(blocks("sh")), re.M))
def test_a_command_that_needs_a_plant_is_at_least_well_formed(line):
    name, *words = shlex.split(line, comments=True)
    # With the group's settings: click keeps the help flags of a command's first context for all later tests.
    group = click.Context(main, **main.context_settings)
    assert main.get_command(group, name).make_context(name, words, parent=group).params


@pytest.mark.parametrize(
    "page",
    [
        # One that calls a server needs the demo.
        pytest.param(page, marks=[pytest.mark.slow] if "{url}" in "".join(blocks("pycon", [page])) else [])
        for page in PAGES
        if blocks("pycon", [page])
    ],
    ids=lambda page: page.name,
)
def test_python_examples_give_what_the_docs_show(page, request, monkeypatch):
    text, names = "".join(blocks("pycon", [page])), {}
    monkeypatch.chdir(ROOT)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    if "{url}" in text:
        names = request.getfixturevalue("served_demo")
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, names, page.name, None, 0))
    assert result.failed == 0
    assert result.attempted > 0


@pytest.mark.parametrize("block", blocks("toml"), ids=lambda _: "part")
def test_part_files_are_valid(block):
    assert parse_part(tomllib.loads(block)).select().limits.total_composite


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_paths_lead_somewhere(page):
    text = page.read_text("utf-8")
    for target in re.findall(r'(?:\]\(|src=")([^)"]+)', text):
        name, _, anchor = target.partition("#")
        path = page.parent / name if name else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            anchors = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
            assert anchor in anchors, target
    for path in re.findall(r"`((?:tolerances|instruments|inspect_svc|reports|tests)/[\w/.]+)`", text):
        assert (ROOT / path).exists(), path


def keys_of(annotation):
    fields = getattr(annotation, "model_fields", {})
    inner = [field.annotation for field in fields.values()] + list(typing.get_args(annotation))
    return set(fields).union(*map(keys_of, inner))


def test_every_key_setting_protocol_and_command_is_listed():
    assert keys_of(Part) - quoted("files.md") - quoted("fitness.md") - quoted("measuring.md") - quoted(
        "floor.md"
    ) == {"feature"}
    assert {*GaugeSettings.model_fields, *ALL_PROTOCOLS} <= quoted("benches.md")
    assert {f"GEARQC_{name.upper()}" for name in Settings.model_fields} <= quoted("plant.md")
    assert set(COMMANDS) <= quoted("files.md")
