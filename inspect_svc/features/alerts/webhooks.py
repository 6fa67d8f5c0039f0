"""Post an alert to a webhook: the plant's own, or one of Teams or Slack."""

import html
import ssl
from typing import Any

import httpx

from inspect_svc.features.alerts.messages import PATIENCE, TO_CONNECT, Message, NotTaken, Unanswered
from inspect_svc.trust import why_not_trusted


def _card(message: Message) -> dict[str, Any]:
    """A run of text, unlike a text block, is not read as Markdown."""
    runs = ({"text": message.title, "weight": "Bolder"}, {"text": message.body})
    blocks = [{"type": "RichTextBlock", "inlines": [{"type": "TextRun", **run}]} for run in runs]
    card = {"type": "AdaptiveCard", "version": "1.4", "body": blocks}
    return {
        "type": "message",
        "attachments": [{"contentType": "application/vnd.microsoft.card.adaptive", "content": card}],
    }


def _json(way: str, message: Message) -> dict[str, Any]:
    if way == "teams":
        return _card(message)
    if way == "slack":
        return {"text": html.escape(f"{message.title}\n{message.body}", quote=False), "mrkdwn": False}
    return {
        "version": "1.0",
        "id": message.id,
        "title": message.title,
        "message": message.body,
        "attachments": [],
        "type": "info",
    }


def post(way: str, address: str, message: Message, trusted: ssl.SSLContext) -> None:
    try:
        # Streamed, so that the reply's body is never waited for.
        with httpx.stream(
            "POST",
            address,
            json=_json(way, message),
            headers={"Idempotency-Key": message.id},
            timeout=httpx.Timeout(PATIENCE, connect=TO_CONNECT),
            follow_redirects=False,
            verify=trusted,
        ) as reply:
            if not reply.is_success:
                advice = " Give the address that it redirects to." if reply.has_redirect_location else ""
                raise NotTaken(f"It answered {reply.status_code}.{advice}")
    except (httpx.InvalidURL, UnicodeError):
        raise NotTaken("Its address was not understood. Check it.") from None
    except httpx.ReadTimeout:
        raise Unanswered(f"It gave no answer within {PATIENCE:g} s.") from None
    except (httpx.HTTPError, OSError) as error:
        if "WRONG_VERSION_NUMBER" in str(error):
            raise NotTaken("That port does not speak TLS. Check the port, or write http://.") from None
        raise NotTaken(
            why_not_trusted(error) or f"Check its address and its server ({str(error)[:200]})."
        ) from None
