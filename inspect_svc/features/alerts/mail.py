"""Send an alert by email."""

import base64
import smtplib
import ssl
from collections.abc import Iterator
from contextlib import closing, contextmanager
from email.message import EmailMessage
from email.utils import formatdate

from inspect_svc.features.alerts.actions import Email
from inspect_svc.features.alerts.messages import PATIENCE, TO_CONNECT, Message, NotTaken, Unanswered
from inspect_svc.trust import why_not_trusted

_PORTS = {"starttls": 587, "ssl": 465, "insecure": 25}
_SIGNED_IN, _GO_ON = 235, 334


def _said(text: bytes | str) -> str:
    return " ".join((text.decode(errors="replace") if isinstance(text, bytes) else text).split())[:200]


def _sign_in(server: smtplib.SMTP, email: Email) -> None:
    """smtplib's own login takes only ASCII."""

    def coded(text: str) -> str:
        return base64.b64encode(text.encode()).decode()

    ways = server.esmtp_features.get("auth", "").upper().split()
    if "PLAIN" in ways:
        code, text = server.docmd("AUTH", "PLAIN " + coded(f"\0{email.user}\0{email.password}"))
    elif "LOGIN" in ways:
        code, text = server.docmd("AUTH", f"LOGIN {coded(email.user)}")
        code, text = server.docmd(coded(email.password)) if code == _GO_ON else (code, text)
    elif ways and (email.user + email.password).isascii():
        code, text = server.login(email.user, email.password)
    else:
        raise NotTaken(
            "The mail server takes no password here. Choose STARTTLS or SSL, or leave out the user."
        )
    if code != _SIGNED_IN:
        raise smtplib.SMTPAuthenticationError(code, text)


def _why(error: OSError, email: Email, port: int) -> str:
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return f"The mail server refused the user or the password. It said: {_said(error.smtp_error)}"
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        address, (_, text) = next(iter(error.recipients.items()))
        return f"The mail server refused the address {address}. It said: {_said(text)}"
    if isinstance(error, smtplib.SMTPResponseException):
        return f"The mail server said: {error.smtp_code} {_said(error.smtp_error)}"
    if isinstance(error, smtplib.SMTPNotSupportedError):
        return f"The mail server does not offer what these settings need. {error}"
    if untrusted := why_not_trusted(error):
        return untrusted
    if isinstance(error, ssl.SSLError):
        return f"Port {port} does not speak SSL. Choose STARTTLS, or another port."
    if isinstance(error, smtplib.SMTPServerDisconnected) and email.security != "ssl":
        return f"Port {port} did not answer as a mail server does. If it speaks SSL, choose that."
    return f"{email.server} cannot be reached on port {port} ({error}). Check both."


@contextmanager
def connected(email: Email, trusted: ssl.SSLContext) -> Iterator[smtplib.SMTP]:
    """Reach the mail server and sign in."""
    port = email.port or _PORTS[email.security]
    try:
        if email.security == "ssl":
            server: smtplib.SMTP = smtplib.SMTP_SSL(email.server, port, timeout=TO_CONNECT, context=trusted)
        else:
            server = smtplib.SMTP(email.server, port, timeout=TO_CONNECT)
        with closing(server):
            if server.sock:
                server.sock.settimeout(PATIENCE)
            if email.security == "starttls":
                server.starttls(context=trusted)
            server.ehlo_or_helo_if_needed()
            if email.user:
                _sign_in(server, email)
            yield server
    except (OSError, UnicodeError) as error:
        raise NotTaken(
            _why(error, email, port) if isinstance(error, OSError) else "Check the server's name."
        ) from None


def send_mail(email: Email, to: str, message: Message, trusted: ssl.SSLContext) -> None:
    mail = EmailMessage()
    mail["From"], mail["To"] = f"gearqc <{email.sender}>", to
    mail["Subject"], mail["Date"] = " ".join(message.title.split()), formatdate(usegmt=True)
    mail["Message-ID"], mail["Auto-Submitted"] = f"<{message.id}@gearqc.invalid>", "auto-generated"
    mail.set_content(message.body, cte="quoted-printable")
    with connected(email, trusted) as server:
        try:
            server.send_message(mail, email.sender, [to])
        except smtplib.SMTPServerDisconnected:
            raise Unanswered("The mail server did not say whether it took it.") from None
