"""A page's form, held open and sent as a browser would send it."""

import html
import re
from html.parser import HTMLParser


def text_of(reply):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", reply.text)).split())


class OpenForm(HTMLParser):
    """The last form on the page at `path`, or on a `reply` that shows it again."""

    def __init__(self, client, path, reply=None):
        super().__init__()
        self.client, self.path, self.values, self._open = client, path, {}, None
        self.feed((reply or client.get(path)).text)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "form":
            self.values = {}
        elif tag == "input" and attrs.get("type") != "file":
            if attrs.get("type") != "checkbox" or "checked" in attrs:
                self.values[attrs["name"]] = attrs.get("value", "")
        elif tag in ("select", "textarea"):
            self._open = tag, attrs["name"]
            self.values[attrs["name"]] = "" if tag == "textarea" else None
        elif tag == "option" and self._open and (self.values[self._open[1]] is None or "selected" in attrs):
            self.values[self._open[1]] = attrs.get("value", "")

    def handle_data(self, data):
        if self._open and self._open[0] == "textarea":
            self.values[self._open[1]] += re.sub(r"\r?\n", "\r\n", data)

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self._open = None

    def send(self, **typed):
        """Type into the form and send it. Two underscores in a name stand for a dot."""
        self.values |= {name.replace("__", "."): value for name, value in typed.items()}
        return self.client.post(self.path, data=dict(self.values))

    def shown_again(self, reply):
        return OpenForm(self.client, self.path, reply)
