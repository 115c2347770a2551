"""The server of the page. It listens on the loopback address only."""

from __future__ import annotations

import asyncio
import secrets
import socket
from collections.abc import AsyncIterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager

import uvicorn
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from calcbook.app.desk import Desk
from calcbook.app.folder import Folder
from calcbook.app.guard import LOOPBACK, Guard
from calcbook.app.routes import ROUTES, refused
from calcbook.core.errors import InputError
from calcbook.messages import Language, Message
from calcbook.workbook.reading.limits import refusal

_THREADS = 16
"""Each busy worker has one that waits for its news, and a stop needs another."""


class Server:
    """It has its port at once, so a browser may connect before `run` is called."""

    def __init__(self, folder: Folder, port: int, language: str) -> None:
        try:
            self._socket = socket.create_server((LOOPBACK, port))
        except OSError:
            fault = Message("The port {port} is in use, or is not allowed.", port=port)
            raise refusal(fault, Message("Leave out --port, and calcbook takes a free port.")) from None
        port, token = self._socket.getsockname()[1], secrets.token_urlsafe(32)
        self.folder, self.address = folder, f"http://{LOOPBACK}:{port}/?token={token}"
        self._desk = Desk(folder, token, language)
        handlers = {InputError: refused, ClientDisconnect: _nobody_listens, Exception: refused}
        app = Starlette(routes=ROUTES, exception_handlers=handlers, lifespan=self._lifespan)
        app.state.desk, app.state.quit = self._desk, self.quit
        config = uvicorn.Config(
            Guard(app, token, port, Language(language)),
            loop="asyncio",
            http="h11",
            ws="none",
            log_config=None,
            log_level="error",
            access_log=False,  # Each address contains the token.
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=5,
        )
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        with self._socket:
            self._server.run([self._socket])

    def quit(self) -> None:
        self._desk.is_closing = self._server.should_exit = True

    @asynccontextmanager
    async def _lifespan(self, app: Starlette) -> AsyncIterator[None]:
        asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(_THREADS))
        self._desk.workers.load_ahead()
        try:
            yield
        finally:
            await self._desk.close()


async def _nobody_listens(request: Request, error: Exception) -> Response:
    return Response(status_code=400)
