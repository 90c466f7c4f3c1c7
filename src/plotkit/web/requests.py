"""What the routes share: reading a request, and doing its work in another thread."""

from collections.abc import Callable
from typing import TypeVar
from urllib.parse import unquote

from anyio import to_thread
from pydantic import BaseModel, ValidationError
from starlette.exceptions import HTTPException
from starlette.requests import Request

from plotkit.editing.source import Source
from plotkit.editing.studio import Studio
from plotkit.web.guard import capped_body

T = TypeVar("T")
M = TypeVar("M", bound=BaseModel)
# A design's state holds its recipe up to three times.
_MOST_MEGABYTES = 4
_NOT_UNDERSTOOD = "the request is not understood. Reload the page."


async def read_body(request: Request, model: type[M]) -> M:
    try:
        return model.model_validate_json(await capped_body(request, _MOST_MEGABYTES))
    except ValidationError:
        raise HTTPException(400, _NOT_UNDERSTOOD) from None


def read_design(request: Request) -> str:
    return unquote(request.headers.get("x-design", ""))


def read_source(
    studio: Studio, request: Request, text: str, *more: object, sheet: int | None = None
) -> Source:
    """The headers say which design the text is, and what its `seed: random` stands for."""
    name, seed = read_design(request), request.headers.get("x-seed", "0")
    if not seed.isdecimal():
        raise HTTPException(400, _NOT_UNDERSTOOD)
    return studio.source(text, *more, name=name, seed=int(seed), sheet=sheet)


async def run_aside(work: Callable[[], T]) -> T:
    return await to_thread.run_sync(work, abandon_on_cancel=True)


async def run_alone(studio: Studio, change: Callable[[], T]) -> T:
    """Make a change to the folder while no other request does."""

    def change_alone() -> T:
        with studio.lock:
            return change()

    return await run_aside(change_alone)
