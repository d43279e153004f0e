"""Says what went wrong as `file:line: what`. Only the model's own exception gets a traceback."""

from __future__ import annotations

import traceback

from slxpy.kernel.errors import SimulationError, SourceRefused, UsageError
from slxpy.kernel.places import is_ours, place_of_traceback

FAILED, REFUSED = 1, 2


def describe(error: BaseException, file: str) -> tuple[str, int]:
    """The message for `error`, and whether the model FAILED or was REFUSED."""
    place = place_of_traceback(error.__traceback__)
    notes = "".join(f"\n  {note}" for note in getattr(error, "__notes__", ()))
    if isinstance(error, SourceRefused):
        return str(error), REFUSED
    if isinstance(error, SyntaxError) and error.filename and not error.filename.startswith("<"):
        return _syntax_error(error), REFUSED
    if isinstance(error, SimulationError):
        place = error.place or place
        where = f"{place[0]}:{place[1]}" if place else file
        message = str(error) if str(error).startswith(f"{file}:") else f"{where}: {error}"
        return (message, REFUSED) if isinstance(error, UsageError) else (message + notes, FAILED)
    if isinstance(error, OSError) and place is None:
        return f"{error.filename or file}: {error.strerror or error}: check the path", REFUSED
    return _model_traceback(error, keep_ours=place is None), FAILED


def _syntax_error(error: SyntaxError) -> str:
    lines = [f"{error.filename}:{error.lineno or 1}: {error.msg}"]
    if error.text and error.text.strip():
        text = error.text.split("\n")[0].rstrip()
        indent = len(text) - len(text.lstrip())
        lines.append(f"    {text[indent:]}")
        if error.offset:
            lines.append(f"    {' ' * max(0, error.offset - 1 - indent)}^")
    notes = getattr(error, "__notes__", ())
    return "\n".join([*lines, *(note for note in notes if not note.startswith("in puck "))])


def _model_traceback(error: BaseException, keep_ours: bool) -> str:
    summary = traceback.TracebackException.from_exception(error)
    link: traceback.TracebackException | None = summary
    while link is not None and not keep_ours:
        link.stack[:] = [frame for frame in link.stack if not is_ours(frame.filename)]
        link = link.__cause__ or link.__context__
    return "".join(summary.format()).rstrip()
