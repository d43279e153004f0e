"""Runs one definition for one use of it, and says what went wrong if that fails."""

from __future__ import annotations

import itertools
import os
import re
import textwrap
import traceback
from typing import Any

from slxpy.kernel.places import is_ours
from slxpy.statements.arguments import Argument, Block
from slxpy.statements.definitions import Rewrite, ScopeKind, context
from slxpy.statements.dependencies import Dependencies
from slxpy.statements.errors import Refusal, StatementError
from slxpy.statements.hygiene import Names
from slxpy.statements.sites import Site
from slxpy.statements.text import Text

DEEPEST = 100  # statements within expansions within expansions
MOST_NESTED = 250_000  # characters of code from all of those, for one statement of the user's
MOST_WRITTEN = 5_000_000  # characters from one definition

_UNINDENTED_BLOCK = re.compile(r"(?m)^([ \t]*+)(.*:[ \t]*\n+)\1?(_block_\d+)$")
_LINE_BREAK = "\0"  # stands for one inside an argument's string, while the code is indented


class Generated(Text):
    """Code that a definition wrote. Its faults are shown at the user's statement."""

    def __init__(self, code: str, use: Use) -> None:
        super().__init__(code, "<expansion>")
        self.use = use

    def error(self, message: str, start: int, end: int) -> StatementError:
        site = self.use.site
        row = self.rows[self.locate(start)[0] - 1].strip()
        if len(self.use.chain) < 10:
            message += (
                f"\n  in `{textwrap.shorten(row, 200)}`, which the definition of `{site.word}` "
                f"at {site.definition.place} wrote"
            )
        for argument in site.match.arguments:
            if self.code[start:end] in (argument.text, argument):
                return _error_at(site, message, argument)
        return site.error(message)


def _error_at(site: Site, message: str, argument: Argument) -> StatementError:
    return site.text.error(message, argument._tokens[0].start, argument._tokens[-1].end)


class Use:
    """The state of one definition's run. It is the context of `expand` and its fellows."""

    def __init__(self, site: Site, scope: ScopeKind, names: Names) -> None:
        self.site = site
        self.scope = scope
        self.blocks = [Block(names.fresh("block")) for _ in range(site.blocks)]
        self.rewrites: list[tuple[Rewrite, bool]] = []
        self.owned: set[str] = set()
        self.chain: list[Use] = [self]  # from the statement that the user wrote to this one
        if isinstance(site.text, Generated):
            self.chain = [*site.text.use.chain, self]
        self._names = names
        self._pieces: list[str] = []
        self._written = 0
        self._nested = 0

    def emit(self, code: str) -> None:
        for argument in self.site.match.arguments:
            if "\n" in argument:
                code = code.replace(argument.text, argument.text.replace("\n", _LINE_BREAK))
        self._pieces.append(textwrap.dedent(code) if code.startswith("\n") else code)
        self._written += len(code) + 1
        if self._written > MOST_WRITTEN:
            raise Refusal(
                f"the definition of `{self.site.word}` at {self.site.definition.place} wrote more "
                f"than {MOST_WRITTEN:,} characters: look for a loop in it that does not end",
                None,
            )

    def fresh(self, hint: str) -> str:
        return self._names.fresh(hint)

    def own(self, name: str, namespace: dict[str, Any]) -> str:
        self.owned.add(name)
        return self._names.own(name, namespace)

    def rewrite(self, function: Rewrite, last: bool) -> None:
        self.rewrites.append((function, last))

    def run(self, dependencies: Dependencies) -> Generated:
        """Call the definition, and return what it wrote."""
        site, first = self.site, self.chain[0]
        if len(self.chain) > DEEPEST or first._nested > MOST_NESTED:
            raise self.endless()
        values = site.match.values
        given = {
            name: self._with_blocks(values.get(part))
            for name, part in site.definition.parameters.items()
        }
        reset = context.set(self)
        try:
            if is_ours(site.definition.code.co_filename):
                outcome = site.definition.function(**given)
            else:
                with dependencies.watching():
                    outcome = site.definition.function(**given)
            if outcome is not None:
                raise Refusal(
                    f"the definition of `{site.word}` at {site.definition.place} returned a "
                    "value: pass the code to expand() instead",
                    None,
                )
        except Refusal as refusal:
            for argument in site.match.arguments:
                if refusal.at is argument:
                    raise _error_at(site, refusal.message, argument) from None
            raise site.error(refusal.message) from None
        except Exception as error:
            what = f"the definition of `{site.word}`"
            raise site.error(failure(what, error, site.definition.code.co_filename)) from error
        finally:
            context.reset(reset)
        if first is not self:
            first._nested += self._written
        return Generated(self._code(), self)

    def _with_blocks(self, value: Any) -> Any:
        if isinstance(value, list):
            return [self._with_blocks(item) for item in value]
        return self.blocks[value] if isinstance(value, int) else value

    def _code(self) -> str:
        code = "\n".join(self._pieces)
        if code[:1].isspace():
            code = textwrap.dedent(code)
        if self.blocks:
            # A block straight after `if x:` belongs under it, indented or not.
            code = _UNINDENTED_BLOCK.sub(r"\1\2\1    \3", code)
        return code.replace(_LINE_BREAK, "\n") + "\n"

    def endless(self) -> StatementError:
        definitions = [use.site.definition for use in self.chain]
        words = [use.site.word for use in self.chain[:8]]
        places = "".join(
            f"\n  {definition.place}: {definition.prototype.text}"
            for definition in itertools.islice(dict.fromkeys(definitions), 10)
        )
        return self.chain[0].site.error(
            f"this expansion does not end ({len(self.chain)} statements deep so far): "
            f"{' -> '.join(words)} -> ...; give one of these a case that stops{places}"
        )


def failure(what: str, error: BaseException, filename: str) -> str:
    """Describe an exception, at its last line in `filename` or else outside slxpy."""
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [f for f in frames if f.filename == filename]
    theirs = theirs or [f for f in frames if not f.filename.startswith(("<", _HERE))]
    where = f" at {theirs[-1].filename}:{theirs[-1].lineno}" if theirs else ""
    line = f"\n    {theirs[-1].line}" if theirs and theirs[-1].line else ""
    return f"{what} failed{where} with {type(error).__name__}: {error}{line}"


_HERE = os.path.dirname(__file__)
