"""Who may ask: only a page that has the token, under our own host name, and from no other site."""

from __future__ import annotations

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from calcbook.messages import Language

LOOPBACK = "127.0.0.1"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; img-src data:; connect-src 'self'; "
        "frame-src 'self'; form-action 'none'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Guard:
    """The token is in every address. A cookie would also go to every other program that listens on this computer."""

    def __init__(self, app: ASGIApp, token: str, port: int, language: Language) -> None:
        self._app, self._token, self._language = app, token.encode(), language
        self._hosts = {name if port == 80 else f"{name}:{port}" for name in (LOOPBACK, "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        if scope["type"] == "lifespan" or self._allows(HTTPConnection(scope)):
            await self._app(scope, receive, send_with_headers)
        else:
            language = self._language
            text = language("This address is not valid. Start calcbook again, and use the page that it opens.")
            await PlainTextResponse(text, 403)(scope, receive, send_with_headers)

    def _allows(self, request: HTTPConnection) -> bool:
        host = request.headers.get("host")
        return (
            host in self._hosts
            and all(origin == f"http://{host}" for origin in request.headers.getlist("origin"))
            and secrets.compare_digest(request.query_params.get("token", "").encode(errors="replace"), self._token)
        )
