import pytest
from werkzeug import Client, Request, Response

from inspect_svc.http.proxies import behind_proxies
from tolerances import InputError


@Request.application
def echo(request):
    return Response(f"{request.scheme} {request.remote_addr}")


@pytest.mark.parametrize(
    ("names", "peer", "is_believed"),
    [
        ("127.0.0.1", "127.0.0.1", True),
        ("localhost", "127.0.0.1", True),
        ("10.0.0.0/24, ::1", "10.0.0.77", True),
        ("10.0.0.0/24, ::1", "::1", True),
        ("*", "10.0.1.77", True),
        ("10.0.0.0/24, ::1", "10.0.1.77", False),
        ("", "127.0.0.1", False),
    ],
)
def test_only_a_named_proxy_is_believed(names, peer, is_believed):
    headers = {"X-Forwarded-For": "192.0.2.1, 192.0.2.9", "X-Forwarded-Proto": "https"}
    reply = Client(behind_proxies(echo, names)).get("/", headers=headers, environ_base={"REMOTE_ADDR": peer})
    assert reply.text == ("https 192.0.2.9" if is_believed else f"http {peer}")


def test_a_mistyped_proxy_is_refused():
    with pytest.raises(InputError, match="no address, range or known host"):
        behind_proxies(echo, "10.0.0.0/99")
