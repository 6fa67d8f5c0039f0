"""Finds each kind of form that an admin can reach in the demo, and sends it from Chromium."""

import re
from collections import Counter, deque
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from html.parser import HTMLParser
from itertools import count
from urllib.parse import parse_qs, unquote, urldefrag, urljoin, urlsplit

from playwright.sync_api import expect

from inspect_svc.features.documents.queries import issued
from inspect_svc.features.lots.search import LotSearch, find_lots
from tests.support.browsing import sign_in
from tests.support.processes import wait_for

# Routes that take a POST, and why no link in the demo leads to their forms. Other tests send them.
UNREACHED = {
    "/setup": "only before the first account",
    "/start": "only before the first station",
    "/start/<>": "only before the first station",
    "/start/<>/part": "only before the first station",
    "/badge": "only for someone who is signed out, at an enrolled browser",
    "/stations/<>/measure": "no part of the demo has further characteristics",
    "/stations/<>/measure/again/cancel": "no part of the demo has further characteristics",
    "/stations/<>/measure/again": "no part of the demo has further characteristics",
    "/suppliers/<>/switch": "no supplier of the demo is due to switch",
    "/stations/<>/runs/<>/sign-off": "the one run that awaits it is signed off at the desk first",
    "/lots/<>/told": "no lot of the demo has gone out and then fallen",
    "/bench-checks/<>/sign": "the demo has no finished bench check",
    "/bench-checks/<>/withdraw": "the demo has no finished bench check",
    "/studies/comparisons/<>/values": "the tour names no second bench",
    "/deliveries/<>/settle": "the demo has no floor PC",
    "/history/<>/withdraw": "the demo has no imported history",
    "/parts/<>/go-back": "no revision of the demo has been replaced",
}
# These take other forms away, so they go last, in this order.
LAST = (
    "/quarantines/new",
    "/lift",
    "approve",
    "discard",
    "/lots/<>/<>",
    "withdraw",
    "retract",
    "void",
    "revoke",
    "/password",
    "/logout",
)
WORDS = "Typed by the test"
NOW = datetime.now(UTC)
WANTED = ("0.lot", "0.quantity")  # optional fields, without which there is no shipment to withdraw
ALIKE = 3  # pages of one kind to look at: what a page offers depends on its record's state
# Whatever else it is given, a field that names a machine or a device gets only what the test gives it by name.
ADDRESS = re.compile(r"(^|[._])(webhook|teams|slack|server|host|url|port)$")

FORMS_FIELDS = """index => [...own(document.forms[index], "elements")].map((each, place) => {
  for (let fold; (fold = each.closest("details:not([open])")); ) fold.open = true;
  each.dataset.place = place;
  return {
    place, name: each.name, type: each.type, required: each.required, mode: each.inputMode, row: each.value !== "true",
    empty: each.type === "checkbox" ? !each.checked : !each.value,
    shown: each.checkVisibility() && !each.disabled, main: each.classList.contains("primary"),
    offers: [...(each.options ?? each.list?.options ?? [])].map((option) => option.value).filter(Boolean),
  };
})"""


@dataclass(frozen=True)
class Form:
    page: str
    place: int
    method: str
    action: str
    id: str


class Page(HTMLParser):
    def __init__(self, url, text):
        super().__init__()
        self.url, self.links, self.forms = url, [], []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        keys = dict(attrs)
        if tag == "a" and re.match(r"/(?!/)|\?", keys.get("href", "")):
            self.links.append(urldefrag(urljoin(self.url, keys["href"])).url)
        elif tag == "form" and keys.get("method") != "dialog":
            # One with no method is its script's, which sends it where it likes.
            method, action = keys.get("method", "script"), urljoin(self.url, keys.get("action", ""))
            self.forms.append(Form(self.url, len(self.forms), method, action, keys.get("id", "")))


def plain(rule):
    return re.sub(r"<.*?>", "<>", rule.rule)


def local(url):
    return urlsplit(url)._replace(scheme="", netloc="", fragment="").geturl()


class Tour:
    """Reads pages without the browser, which is quicker, and sends their forms with it."""

    def __init__(self, demo, page, url, by_name):
        self.page, self.url, self.by_name = page, url, by_name
        self.client = demo.app.test_client()
        self.routes = demo.app.url_map.bind("localhost")
        self.seen, self.looked = set(), Counter()
        self.found, self.sent = {}, {}  # by kind of form: where it was seen, and the page that it led to
        self.names = (f"Typed {number}" for number in count(1))
        self.posted, self.faults = set(), []
        page.on("response", self._heard)

    def route(self, url, method="GET"):
        return self.routes.match(unquote(urlsplit(url).path), method, return_rule=True)

    def kind(self, url):
        """Its route, any word that chooses among the route's ways, and the keys of its query."""
        rule, values = self.route(url)
        ways = [values[name] for name in re.findall(r"\):(\w+)>", rule.rule)]
        return rule.rule, *ways, *sorted(parse_qs(urlsplit(url).query))

    def _heard(self, reply):
        if reply.status in (404, 405) or reply.status >= 500:
            self.faults.append(f"{reply.request.method} {local(reply.url)}: {reply.status}")
        elif reply.request.method == "POST":
            self.posted.add(plain(self.route(reply.url, "POST")[0]))

    def crawl(self, start):
        """From a page that may have just changed, on to what is new."""
        for cookie in self.page.context.cookies():
            self.client.set_cookie(cookie["name"], cookie["value"])
        waiting, tried = deque(self.read(start)), set()
        while waiting:
            url = waiting.popleft()
            enough = self.looked[self.kind(url)] >= (1 if "?" in url else ALIKE)
            if not (enough or url in self.seen or url in tried or url.startswith("/language")):
                tried.add(url)
                waiting += self.read(url)

    def read(self, url):
        """Notes the page's forms, and gives its links."""
        reply = self.client.get(url, follow_redirects=True)
        # One that turns us away may let us in later: a station's options, once it has a part.
        if reply.status_code == 200 and not reply.history:
            self.seen.add(url)
            self.looked[self.kind(url)] += 1 if reply.mimetype == "text/html" else ALIKE
        if reply.mimetype != "text/html" or reply.status_code != 200:
            return []
        page = Page(local(reply.request.url), reply.text)
        for form in page.forms:
            rule = self.route(form.action, "POST" if form.method == "post" else "GET")[0]
            self.found.setdefault(f"{form.method} {plain(rule)} {form.id}".strip(), []).append(form)
        return page.links

    def send_all(self):
        self.crawl("/")
        self.send_found(but=LAST)
        # The lists have more to offer now: drafts to review, say.
        for link in dict.fromkeys(self.read("/")):
            if link.count("/") == 1:
                self.crawl(link)
        for done in range(len(LAST) + 1):
            self.send_found(but=LAST[done:])

    def send_found(self, but):
        def is_next(kind):
            return kind not in self.sent and not any(word in kind for word in but)

        while kind := next(filter(is_next, self.found), None):
            # An earlier form may have taken this one off a page, so the page that was read last is tried first.
            was_sent = any(map(self.send, dict.fromkeys(reversed(self.found[kind]))))
            self.sent[kind] = local(self.page.url) if was_sent else None
            if was_sent and "/logout" not in kind:
                self.crawl(self.sent[kind])

    def send(self, form):
        """False if the form is no longer there, or has nothing to choose from."""
        page = self.page
        text = page.goto(self.url + form.page).text()
        now = [each for each in Page(local(page.url), text).forms if replace(each, place=form.place) == form]
        if not now:
            return False
        controls = page.evaluate(FORMS_FIELDS, now[0].place)
        controls = [each for each in controls if each["shown"]]
        if any(each["type"] == "select-one" and each["required"] and not each["offers"] for each in controls):
            return False
        # Of the rows that can be ticked, one is enough.
        for control in {each["name"]: each for each in controls}.values():
            self.fill(control)
        if preview := re.search(r'data-preview="(.*?)"', text):
            route = plain(self.route(preview[1], "POST")[0])
            wait_for(lambda: page.wait_for_timeout(20) or route in self.posted)
        buttons = sorted(
            (each for each in controls if each["type"] == "submit"), key=lambda each: not each["main"]
        )
        with page.expect_response(lambda reply: is_sent(reply.request, form)) as answer:
            if buttons:
                self.control(buttons[0]).click()
            else:
                self.control(controls[0]).press("Enter")
        reply = answer.value
        if form.method != "script":
            assert urlsplit(reply.url).path == urlsplit(form.action).path, f"{form} went to {reply.url}"
            self.settle(reply)
        return True

    def settle(self, reply):
        """Until the answer is shown: a download, a new page, or a script's refusal in place."""
        if "attachment" in reply.headers.get("content-disposition", ""):
            return
        if reply.request.is_navigation_request() or reply.ok:
            self.page.wait_for_function(
                "() => !document.querySelector('[data-place]') && document.readyState === 'complete'"
            )
        else:
            expect(self.page.locator("[data-problem]")).to_be_visible()

    def control(self, control):
        return self.page.locator(f'[data-place="{control["place"]}"]')

    def fill(self, control):
        field, name, kind = self.control(control), control["name"], control["type"]
        if name in self.by_name and kind in ("text", "textarea", "password", "date"):
            field.fill(self.by_name[name])
        elif self.by_name.get(name) in control["offers"]:
            field.select_option(self.by_name[name])
        elif ADDRESS.search(name) or name == "folder" or not control["empty"]:
            return
        elif kind == "file":
            field.set_input_files({"name": "note.txt", "mimeType": "text/plain", "buffer": WORDS.encode()})
        elif kind == "textarea":
            field.fill(f"{WORDS}: {name}")
        elif kind == "checkbox" and (control["required"] or control["row"]):
            field.check()
        elif not control["required"] and name not in WANTED:
            return
        elif kind == "select-one":
            field.select_option(control["offers"][0])
        else:
            now = NOW - timedelta(1)
            usual = {"date": f"{now:%Y-%m-%d}", "datetime-local": f"{now:%Y-%m-%dT%H:%M}"}
            usual |= {"decimal": "3", "numeric": "3"}
            field.fill(
                next(iter(control["offers"]), usual.get(kind) or usual.get(control["mode"], next(self.names)))
            )


def is_sent(request, form):
    """Whether this is the form's own request, and not a preview or a screen's greeting."""
    if form.method == "get":
        return request.is_navigation_request()
    return (
        request.method == "POST"
        and not request.url.endswith("/preview")
        and "attend" not in str(request.post_data_buffer)
    )


def test_every_form_can_be_sent(demo, page, hook):
    password = demo.logins["admin"]
    by_name = {"webhook": hook.url, "current": password, "password": password}
    by_name |= {"part": "PG-3280", "revision": "Z", "owner": WORDS, "due": str(NOW.date() + timedelta(30))}
    with demo.service.store.read() as view:
        lots = find_lots(view, LotSearch(state="released")).items
        by_name["lots"] = next(lot.doc.number for lot, _ in lots if issued(view, lot.id, "certificate"))
    with demo.served() as url:
        tour = Tour(demo, page, url, by_name)
        sign_in(page, url, "admin", password)
        tour.send_all()
    assert tour.faults == []
    routes = {plain(rule) for rule in demo.app.url_map.iter_rules() if "POST" in rule.methods}
    missed = sorted(each for each in routes - tour.posted - set(UNREACHED) if not each.startswith("/api/"))
    assert not missed, f"Lead the tour to these, or say in UNREACHED why it cannot get there: {missed}"
    assert "Test from gearqc" in hook.titles
    audit = demo.signed_in("admin", password).get(tour.sent["post /audits/<>/findings/new"]).text
    assert f"{WORDS}: action" in audit
    assert "note.txt" in audit
