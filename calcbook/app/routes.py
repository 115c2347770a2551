"""What each address of the page does."""

from __future__ import annotations

import asyncio
import time
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from urllib.parse import quote

from starlette.datastructures import QueryParams
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from calcbook import fonts
from calcbook.app.desk import Desk
from calcbook.app.desktop import open_in_program
from calcbook.app.failures import failure_of
from calcbook.app.folder import TooLarge, check_size
from calcbook.app.forms import ACTIONS, IMPORTS, Form
from calcbook.app.rendering import LANGUAGE_COOKIE, address, language_of, rendered
from calcbook.core.errors import InputError
from calcbook.files import WORKBOOKS
from calcbook.report.printing import CONTENT_POLICY

_STATIC = Path(__file__).parent / "static"
_PAGES = ("new", "import", "inspect", "add", "compare", "sign", "key", "verify")
_FORM_BYTES = 64_000
_SECONDS_BETWEEN_LOOKS = 0.2
"""Asking for the times of a few files costs nothing, and also works on a network drive, which sends no events."""
_SECONDS_TO_WAIT = 2
"""Longer waits would use up the six connections that a browser allows, when several tabs are open."""
_A_YEAR = 365 * 24 * 3600
# The report names the hash of its one script in a policy of its own. The sandbox takes the page's rights away.
_REPORT_POLICY = f"sandbox allow-scripts; {CONTENT_POLICY}; script-src 'unsafe-inline'; frame-ancestors 'self'"


def _desk(request: Request) -> Desk:
    desk: Desk = request.app.state.desk
    return desk


def _asked(request: Request) -> str:
    return request.query_params.get("file", "")


def _page(request: Request, template: str, **values: object) -> Response:
    response = HTMLResponse(rendered(request, template, **values))
    if "language" in request.query_params:
        response.set_cookie(LANGUAGE_COOKIE, language_of(request).code, _A_YEAR, httponly=True, samesite="lax")
    return response


async def home(request: Request) -> Response:
    return _page(request, "home.html")


async def form_page(request: Request) -> Response:
    return _page(request, f"{request.url.path.strip('/')}.html")


async def workbook_page(request: Request) -> Response:
    return _page(request, "workbook.html", watched=_desk(request).workbook(_asked(request)))


async def _once_changed(request: Request, render: Callable[[], str]) -> Response:
    """The browser names the version that it shows, and is answered as soon as there is another."""
    end = time.monotonic() + _SECONDS_TO_WAIT
    while True:
        version = str(zlib.crc32((html := render()).encode()))
        if version != request.query_params.get("shown") or time.monotonic() > end or _desk(request).is_closing:
            return HTMLResponse(html, headers={"X-Version": version})
        await asyncio.sleep(_SECONDS_BETWEEN_LOOKS)


async def workbook_state(request: Request) -> Response:
    desk, name = _desk(request), _asked(request)
    return await _once_changed(request, lambda: rendered(request, "workbook-state.html", watched=desk.workbook(name)))


async def job_state(request: Request) -> Response:
    number = request.query_params.get("number", "")
    if (job := _desk(request).jobs.get(number)) is None:
        raise HTTPException(404)
    return await _once_changed(request, lambda: rendered(request, "job-state.html", job=job, number=number))


async def submit(request: Request) -> Response:
    if (action := request.path_params["action"]) not in ACTIONS:
        raise HTTPException(404)
    body = b""
    async for chunk in request.stream():
        if len(body := body + chunk) > _FORM_BYTES:
            raise HTTPException(413)
    desk = _desk(request)
    number = desk.start(partial(Form(desk, QueryParams(body), language_of(request).code).perform, action))
    return JSONResponse({"follow": address(desk, "job", number=number)})


async def upload(request: Request) -> Response:
    desk, declared = _desk(request), request.headers.get("content-length", "")
    check_size(int(declared) if declared.isdecimal() else 0)
    path = await desk.folder.receive(_asked(request), request.stream())
    uses = (("workbook", WORKBOOKS), ("import", IMPORTS), ("verify", (".pdf",)), ("compare", (".json",)))
    page = next((page for page, suffixes in uses if path.suffix.lower() in suffixes), "sign")
    desk.copies.add(path)
    return JSONResponse({"name": path.name, "go": address(desk, page, file=path)})


async def run_again(request: Request) -> Response:
    watched = _desk(request).workbook(_asked(request))
    chosen = (path for path in watched.others if _desk(request).folder.name_of(path) == request.query_params.get("use"))
    if "length" in request.query_params:
        watched.is_brief = request.query_params["length"] == "brief"
    watched.start(next(chosen, watched.now.source))
    return JSONResponse({})


async def stop(request: Request) -> Response:
    desk = _desk(request)
    job = (
        desk.workbook(name).activity
        if (name := _asked(request))
        else desk.jobs.get(request.query_params.get("number", ""))
    )
    if job is not None:
        job.stop()
        await job.ended()
    return JSONResponse({})


async def open_file(request: Request) -> Response:
    """A workbook, or with no name the folder. Nothing else, since the system would also start a program."""
    folder, name = _desk(request).folder, _asked(request)
    await asyncio.to_thread(open_in_program, folder.file(name, WORKBOOKS) if name else folder.root)
    return JSONResponse({})


async def download(request: Request) -> Response:
    path, data = _desk(request).offered(_asked(request))
    if path.suffix == ".html":
        return HTMLResponse(data, headers={"Content-Security-Policy": _REPORT_POLICY})
    sort = "application/pdf" if path.suffix == ".pdf" else "application/octet-stream"
    disposition = f"attachment; filename*=UTF-8''{quote(path.name, safe='')}"
    return Response(data, media_type=sort, headers={"Content-Disposition": disposition})


async def quit_(request: Request) -> Response:
    request.app.state.quit()
    return JSONResponse({"ended": True})


async def static(request: Request) -> Response:
    name = request.path_params["name"]
    if name == "app.css":
        text = (_STATIC / name).read_text(encoding="utf-8")
        return Response(text.replace("token=TOKEN", f"token={_desk(request).token}"), media_type="text/css")
    if name == "app.js":
        return FileResponse(_STATIC / name, media_type="text/javascript")
    if name in fonts.FACES:
        return FileResponse(fonts.font_file(name), media_type="font/ttf")
    raise HTTPException(404)


async def refused(request: Request, error: Exception) -> Response:
    """As a whole page, or as the part that the script shows."""
    is_page = request.method == "GET" and request.url.path not in ("/state", "/job")
    html = rendered(request, "refused.html" if is_page else "refusal.html", failure=failure_of(error))
    return HTMLResponse(html, 413 if isinstance(error, TooLarge) else 400 if isinstance(error, InputError) else 500)


ROUTES = [
    Route("/", home),
    *(Route(f"/{page}", form_page) for page in _PAGES),
    Route("/workbook", workbook_page),
    Route("/state", workbook_state),
    Route("/job", job_state),
    Route("/file", download),
    Route("/static/{name}", static),
    Route("/do/{action}", submit, methods=["POST"]),
    Route("/upload", upload, methods=["POST"]),
    Route("/run", run_again, methods=["POST"]),
    Route("/stop", stop, methods=["POST"]),
    Route("/open", open_file, methods=["POST"]),
    Route("/quit", quit_, methods=["POST"]),
]
