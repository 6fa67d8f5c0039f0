"""Find in the source every message and label that the station's code can raise or show."""

import ast
import re
from collections import defaultdict
from functools import cache
from importlib import import_module

from babel.messages.extract import extract_from_dir
from pydantic import BaseModel

from inspect_svc.web.catalog import PLACEHOLDER
from tests.support.reference import ROOT

# The walk starts at all that these modules define, and follows each name that it meets.
ROOTS = re.compile(
    r"inspect_svc\.(station\.(?!(api|desk_pages|replies)$).*|features\.accounts\.sign_in_pages|http\.(guard|submissions))"
)

# Modules, or names in them, that the walk would meet and whose words no operator does.
NOT_SHOWN = (
    # Starting a server or a floor PC, and the admin's work.
    "inspect_svc.features.accounts.sign_in_pages.setup", "inspect_svc.hooks", "inspect_svc.jobs",
    "inspect_svc.ledger.archive", "inspect_svc.ledger.caches", "inspect_svc.ledger.credentials",
    "inspect_svc.ledger.database.connect", "inspect_svc.ledger.kinds", "inspect_svc.ledger.signing",
    "inspect_svc.ledger.store.Store.__init__", "inspect_svc.ledger.store.Store._nothing_there",
    "inspect_svc.ledger.store.Store._version", "inspect_svc.sync.link.Link.__init__", "inspect_svc.trust.trusting",
    "inspect_svc.pairing.Pairing", "inspect_svc.sync.connection.SPEAKS_TLS", "inspect_svc.sync.connection.pairing_of",
    "inspect_svc.sync.link.require_own_folder", "inspect_svc.web.certificate.ServerCertificate",
    "inspect_svc.station.benches.Benches.test", "inspect_svc.ledger.disks.require_local",
    # Only the API says these.
    "inspect_svc.http.submissions._matched", "inspect_svc.http.submissions._REPLY_LOST",
    "inspect_svc.http.submissions._of_a_call", "inspect_svc.web.submitting.idempotency_key",
    # A part was checked when it was approved, and a gauge's settings when they were saved.
    "tolerances.dimensions", "tolerances.drawing", "tolerances.feature", "tolerances.fitness", "tolerances.geometry",
    "tolerances.mesh", "tolerances.standards", "tolerances.quality.control_plan", "instruments.settings",
    "instruments.protocols.line", "instruments.virtual", "tolerances.part.Part._names_are_apart",
    "tolerances.part.Part._simple_or_compound",
    # The screen words a roll's result from its codes. These sentences are for the desk.
    "tolerances.rolling.coverage", "tolerances.rolling.diagnosis", "tolerances.rolling.evaluate",
    "tolerances.rolling.reported",
    "tolerances.rolling.judging", "tolerances.rolling.measuring", "tolerances.rolling.trace", "instruments.capture",
    "inspect_svc.features.inspections.actions.placed", "inspect_svc.features.inspections.actions._in_its_shot",
    # What the desk says of lots, studies and charts.
    "inspect_svc.features.alerts", "inspect_svc.features.lots.customers", "inspect_svc.features.lots.quantities",
    "inspect_svc.features.lots.of_runs.obstacle_of_its_run", "inspect_svc.features.studies.queries", "reports",
    "inspect_svc.features.inspections.bench_conditions",
    "inspect_svc.features.lots.causes", "inspect_svc.features.benches.work._found",
    "inspect_svc.features.selections", "inspect_svc.features.documents.kinds.report_kind",
    "tolerances.days._with_any_time", "tolerances.days.period_in",
    "tolerances.quality.control", "tolerances.quality.standing", "tolerances.quality.switching",
)  # fmt: skip

_SENTENCE = re.compile(r"(^| )[A-Za-z']{2,}[ ,:].*[.?]($| %s$)|^%s .*[a-z]{2}[.?]$")


@cache
def _source():
    """What each module defines and what it imports, both by dotted name."""
    defined, imported = defaultdict(list), {}
    for package in ("inspect_svc", "instruments", "reports", "tolerances"):
        for path in sorted((ROOT / package).rglob("*.py")):
            module = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
            for node in ast.parse(path.read_text("utf-8")).body:
                if isinstance(node, ast.ImportFrom):
                    for each in node.names:
                        imported[f"{module}.{each.asname or each.name}"] = f"{node.module}.{each.name}"
                elif isinstance(node, ast.FunctionDef | ast.ClassDef):
                    defined[f"{module}.{node.name}"].append(node)
                elif isinstance(node, ast.Assign | ast.AnnAssign):
                    for target in getattr(node, "targets", None) or [node.target]:
                        defined[f"{module}.{ast.unparse(target)}"].append(node)
    return dict(defined), imported


def _names_in(node, module):
    imported = _source()[1]
    for each in ast.walk(node):
        if isinstance(each, ast.Name):
            name = f"{module}.{each.id}"
        elif isinstance(each, ast.Attribute) and isinstance(each.value, ast.Name):
            name = f"{imported.get(f'{module}.{each.value.id}')}.{each.attr}"
        else:
            continue
        while imported.get(name, name) != name:
            name = imported[name]
        yield name


@cache
def _reached():
    defined = _source()[0]
    # A hook leads to the functions that it decorates.
    hooked = defaultdict(list)
    for name, nodes in defined.items():
        for decorator in getattr(nodes[0], "decorator_list", ()):
            if isinstance(decorator, ast.Attribute):
                for hook in _names_in(decorator, name.rpartition(".")[0]):
                    hooked[hook].append(name)
    todo, reached = [name for name in defined if ROOTS.fullmatch(name.rpartition(".")[0])], {}
    while todo:
        name = todo.pop()
        if name in defined and name not in reached and not _is_hidden(name):
            reached[name] = defined[name]
            todo += [each for node in defined[name] for each in _names_in(node, name.rpartition(".")[0])]
            todo += hooked[name]
    return dict(sorted(reached.items()))


def _is_hidden(name):
    return any(f"{name}.".startswith(f"{each}.") for each in NOT_SHOWN)


def _is_text(node):
    return isinstance(node, ast.JoinedStr) or (isinstance(node, ast.Constant) and isinstance(node.value, str))


def _template(node):
    """A string or an f-string, as the catalog writes it."""
    if isinstance(node, ast.Constant):
        return re.sub(r"\{(\w*)\}", lambda found: f"%({found[1] or 'value'})s", node.value)
    text = ""
    for part in node.values:
        if isinstance(part, ast.Constant):
            text += part.value
        else:
            name = ["value", *re.findall(r"[a-z]+", ast.unparse(part.value).lower())][-1]
            text += f"%({name}{text.count('%(') if f'%({name})' in text else ''})s"
    return text


def _texts(node, name):
    """Every string in a definition, but for docstrings, assertions, the log, and literals that go through `_`."""
    if _is_text(node):
        yield _template(node)
        return
    if isinstance(node, ast.Assert) or (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        return
    if isinstance(node, ast.Call) and re.fullmatch(r"_|log\.\w+|Field|added", ast.unparse(node.func)):
        return
    if isinstance(node, ast.FunctionDef) and _is_hidden(f"{name}.{node.name}"):
        return
    for child in ast.iter_child_nodes(node):
        yield from _texts(child, name)


def shape(text):
    return PLACEHOLDER.sub("%s", text)


@cache
def messages():
    """Each sentence that the station can come to, with the name of the code that holds it."""
    return {
        text: name
        for name, nodes in _reached().items()
        for node in nodes
        for text in _texts(node, name)
        if _SENTENCE.search(shape(text)) and not re.search(r"[|\\]", text)  # not a regular expression
    }


def all_shapes():
    """Of every string in the product, since a message may be put together from any of them."""
    defined = _source()[0]
    inner = (each for nodes in defined.values() for node in nodes for each in ast.walk(node))
    return {shape(_template(each)) for each in inner if _is_text(each)}


@cache
def literals():
    """The texts that code and templates hand to `_` themselves, each with its place."""
    pages = extract_from_dir(ROOT / "inspect_svc", [("**.html", "jinja2.ext:babel_extract")])
    # Babel does not look inside an f-string.
    return {each[2]: each[0] for each in pages if each[2]} | {
        call.args[0].value: name
        for name, nodes in _source()[0].items()
        if name.startswith("inspect_svc.")
        for call in ast.walk(nodes[0])
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "_"
        if isinstance(call.args[0], ast.Constant)
    }


def form_models():
    """The models that the station's pages show as forms, or read a request into."""
    for name, nodes in _reached().items():
        module = name.rpartition(".")[0]
        for call in ast.walk(nodes[0]) if ROOTS.fullmatch(module) else ():
            if isinstance(call, ast.Call) and ast.unparse(call.func) in ("form_page", "parsed"):
                for argument in call.args[:2]:
                    model = vars(import_module(module)).get(ast.unparse(argument))
                    if isinstance(model, type) and issubclass(model, BaseModel):
                        yield model
