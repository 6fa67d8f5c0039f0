"""What the API says of accounts and tokens."""

from pydantic import Field

from inspect_svc.features.accounts.models import Account, Token
from inspect_svc.web.replies import Listing, Stored


class AccountReply(Stored[Account]):
    """Someone who may sign in."""


class AccountList(Listing[AccountReply]):
    """A page of accounts."""


class TokenReply(Stored[Token]):
    """A program's token, without its secret."""


class TokenList(Listing[TokenReply]):
    """A page of tokens."""


class IssuedToken(TokenReply):
    """A new token."""

    secret: str = Field(description="It is given this once.")
    pairing_code: str | None = Field(None, description="Of a station's token: what `gearqc pair` takes.")
