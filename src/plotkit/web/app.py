"""The routes behind the page. Other programs use them too, so they must keep working."""

import json
from collections.abc import AsyncIterator, Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

from anyio import to_thread
from pydantic import BaseModel, ValidationError
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import JSONResponse, Response, StreamingResponse
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from watchfiles import awatch

from plotkit.editing.new_layers import NEW_LAYERS
from plotkit.editing.source import Source
from plotkit.editing.studio import Studio
from plotkit.editing.text import Edit
from plotkit.errors import PlotkitError
from plotkit.geometry.kernels import COMPILING
from plotkit.recipe.examples import SHOWCASE, examples
from plotkit.recipe.schema.description import describe
from plotkit.recipe.schema.layers import KINDS
from plotkit.recipe.schema.parsing import PAPERS
from plotkit.recipe.schema.recipe import Recipe
from plotkit.threads import cores
from plotkit.web import drafting, exporting
from plotkit.web.guard import SameMachineOnly, capped_body
from plotkit.web.wire import pack
from plotkit.web.workers import AbandonedError, Pool, Spare

T = TypeVar("T")
M = TypeVar("M", bound=BaseModel)
_BYTES = "application/octet-stream"
# A recipe may also name a user's own.
_MACHINES = {
    "gcode": ["grbl-servo", "z-axis", "marlin", "marlin-z"],
    "hpgl": [
        "hp7475a",
        "hp7440a",
        "hp7550",
        "designmate",
        "artisan",
        "dmp_161",
        "dxy",
        "sketchmate",
    ],
}


class _Body(BaseModel):
    text: str
    edits: list[Edit] = []
    #: Which sheet of an edition, from 0.
    sheet: int | None = None


class _Drafting(_Body):
    mend: bool = False
    vary: int | None = None


class _Timing(_Body):
    ink: bool = False


class _Starting(BaseModel):
    kind: str
    given: str = ""


class _Exporting(_Body):
    #: For the rest of a plot: the place of a plotted layer, and how long it has been going.
    layer: int | None = None
    seconds: float = 0


class _Named(BaseModel):
    name: str


class _Adding(BaseModel):
    text: str
    kind: str
    file: str | None = None
    chosen: str = ""


def create_app(
    studio: Studio, port: int, stopping: Callable[[], bool], compiling: Callable[[], bool]
) -> Starlette:
    api = _Api(studio, stopping, compiling)
    routes = [
        Route("/api/start", api.start),
        Route("/api/changes", api.changes),
        *(
            Route(f"/api/{path}", handler, methods=["POST"])
            for path, handler in {
                "example/{name}": api.example,
                "draft": api.draft,
                "thumbnail": api.thumbnail,
                "picture": api.picture,
                "plot": api.plot,
                "export": api.export,
                "file": api.file,
                "add": api.add,
                "new": api.new,
                "time": api.time,
                "save": api.save,
            }.items()
        ),
        Mount("/", _Page(directory=Path(__file__).with_name("static"), html=True)),
    ]
    return Starlette(
        routes=routes,
        middleware=[Middleware(SameMachineOnly, port=port)],
        exception_handlers={
            PlotkitError: _refusal,
            HTTPException: _refusal,
            AbandonedError: lambda *_: Response(status_code=204),
        },
    )


class _Page(StaticFiles):
    def file_response(self, full_path: Any, *args: Any, **kwargs: Any) -> Response:
        response = super().file_response(full_path, *args, **kwargs)
        if str(full_path).endswith(".js"):  # Windows' registry may call scripts plain text.
            response.headers["content-type"] = "text/javascript; charset=utf-8"
        return response


def _refusal(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code)
    return Response(json.dumps({"error": str(error)}), 422, media_type="application/json")


async def _body(request: Request, model: type[M]) -> M:
    try:
        return model.model_validate_json(await capped_body(request, 2))
    except ValidationError:
        raise HTTPException(400, "the request is not understood. Reload the page.") from None


async def _aside(work: Callable[[], T]) -> T:
    return await to_thread.run_sync(work, abandon_on_cancel=True)


async def _in_pool(pool: Pool, request: Request, work: Callable[[], T]) -> T:
    """Once a request's body has been read, all that it can still receive is the hang-up."""
    return await pool.run(work, request.receive)


class _Api:
    def __init__(
        self, studio: Studio, stopping: Callable[[], bool], compiling: Callable[[], bool]
    ) -> None:
        self._studio, self._stopping, self._compiling = studio, stopping, compiling
        spare = Spare()
        self._drafts = Pool(spare, grace=0.05)
        self._plots = Pool(spare, grace=1)
        self._exports = Pool(spare, grace=0)
        self._pictures = Pool(spare, grace=0.3, size=min(3, cores()))

    def _source(self, body: _Body) -> Source:
        return self._studio.source(body.text, body.edits, sheet=body.sheet)

    async def start(self, _: Request) -> Response:
        return JSONResponse(
            {
                "text": self._studio.read(),
                "name": self._studio.path.name,
                "saved": self._studio.path.exists(),
                "schema": describe(Recipe),
                "kinds": list(KINDS),
                "examples": examples(),
                "new": list(NEW_LAYERS),
                "machines": _MACHINES,
                "papers": PAPERS,
                "showcase": SHOWCASE,
                "compiling": COMPILING if self._compiling() else None,
            }
        )

    async def example(self, request: Request) -> Response:
        return JSONResponse({"text": self._studio.example(request.path_params["name"])})

    async def draft(self, request: Request) -> Response:
        """Apply the controls' edits, and draw the result as generated."""
        body = await _body(request, _Drafting)
        work = partial(drafting.draft, self._source(body), body.edits, body.mend)
        packed, inputs = await _in_pool(self._drafts, request, work)
        self._studio.watch(inputs)
        return Response(packed, media_type=_BYTES)

    async def thumbnail(self, request: Request) -> Response:
        """The same for another seed, shape or font, or for a numbered variation."""
        body = await _body(request, _Drafting)
        work = partial(drafting.thumbnail, self._source(body), body.edits, body.vary)
        return Response(await _in_pool(self._pictures, request, work), media_type=_BYTES)

    async def picture(self, request: Request) -> Response:
        name = (await _body(request, _Named)).name
        work = partial(drafting.photo, self._studio.source(name), name)
        return JSONResponse(await _in_pool(self._pictures, request, work))

    async def plot(self, request: Request) -> Response:
        """The sheet as it will be plotted. The page hangs up on a request that has gone stale."""
        work = partial(exporting.plot, self._source(await _body(request, _Body)))
        return Response(await _in_pool(self._plots, request, work), media_type=_BYTES)

    async def export(self, request: Request) -> Response:
        """All that `plotkit render` would write, or what is left from a moment on."""
        body = await _body(request, _Exporting)
        source = self._source(body)
        with TemporaryDirectory(prefix="plotkit-", ignore_cleanup_errors=True) as scratch:
            work = partial(exporting.everything, source, Path(scratch))
            if body.layer is not None:
                work = partial(exporting.rest, source, body.layer, body.seconds)
            download = await _in_pool(self._exports, request, work)
        header = {"name": download.name, "remarks": download.remarks}
        return Response(pack(header, download.content), media_type=_BYTES)

    async def file(self, request: Request) -> Response:
        content = await capped_body(request, 60)
        name = request.query_params.get("name", "file")
        return JSONResponse(await _aside(lambda: self._studio.add_file(name, content)))

    async def add(self, request: Request) -> Response:
        """The text with a new layer in it, and that layer's name."""
        body = await _body(request, _Adding)
        work = partial(self._studio.add_layer, body.text, body.kind, body.file, body.chosen)
        return JSONResponse((await _aside(work))._asdict())

    async def new(self, request: Request) -> Response:
        """The same for a whole new sheet."""
        body = await _body(request, _Starting)
        work = partial(self._studio.new_sheet, body.kind, body.given)
        return JSONResponse((await _aside(work))._asdict())

    async def time(self, request: Request) -> Response:
        body = await _body(request, _Timing)
        work = partial(exporting.timed, self._source(body), body.edits, body.ink)
        return Response(await _in_pool(self._pictures, request, work), media_type=_BYTES)

    async def save(self, request: Request) -> Response:
        self._studio.save((await _body(request, _Body)).text)
        return JSONResponse({})

    async def changes(self, _: Request) -> Response:
        return StreamingResponse(self._events(), media_type="text/event-stream")

    async def _events(self) -> AsyncIterator[str]:
        """The file's text, whenever it or one of its inputs changes."""
        # The folder, not the file: editors often save by replacing it.
        watching = awatch(
            self._studio.path.resolve().parent,
            watch_filter=None,
            recursive=False,
            step=20,
            rust_timeout=400,
            yield_on_timeout=True,
        )
        seen = None
        async for _ in watching:
            if self._stopping():
                return
            if (now := self._studio.stamps()) != seen:
                try:
                    text = self._studio.read() if self._studio.path.exists() else None
                except PlotkitError:
                    continue  # Caught in the middle of a save.
                event, seen = {"text": text, "first": seen is None}, now
                yield f"data: {json.dumps(event)}\n\n"
