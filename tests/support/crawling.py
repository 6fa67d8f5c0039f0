"""Follow every link of a site."""

import html
import re


def crawl(client):
    """Each kind of link twice over, with its reply."""
    waiting, seen = ["/"], {}
    while waiting:
        url = waiting.pop(0)
        alike = seen.setdefault(re.sub(r"[0-9a-f-]{36}|\d{6}|=[^&]*", "", url), [])
        if len(alike) < 2 and url not in alike and not url.startswith("/language"):
            alike.append(url)
            reply = client.get(url, follow_redirects=True)
            yield url, reply
            if reply.mimetype == "text/html":
                waiting += map(html.unescape, re.findall(r'<a [^>]*href="(/[^"]*)"', reply.text))
