"""Turns a whole `.slxpy` file into a Python syntax tree.

The file is taken in stretches, each of which ends where a `use` or a definition adds to what
the next may say.
"""

from __future__ import annotations

import ast
import builtins
import contextlib
import importlib
import keyword
import re
from collections.abc import Iterator
from functools import cached_property
from types import CodeType, ModuleType
from typing import Any

import slxpy
from slxpy.statements import definitions
from slxpy.statements.core.controls import rewrite_controls
from slxpy.statements.definitions import Rewrite, ScopeKind, context
from slxpy.statements.dependencies import Dependencies
from slxpy.statements.errors import Refusal
from slxpy.statements.expander import Expander
from slxpy.statements.hints import slip_hint
from slxpy.statements.hygiene import Names, free_names
from slxpy.statements.namespace import Namespace
from slxpy.statements.scanning import NAME, STRING, Token
from slxpy.statements.scopes import Scope, find_scopes
from slxpy.statements.text import Text, join
from slxpy.statements.trees import all_blocks, collector_paused, insert_at_top, place
from slxpy.statements.uses import failure
from slxpy.statements.vocabulary import Vocabulary, public_names

CORE = "slxpy.statements.core.verbs"
_DEFINERS = ("statement", "macro")
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")


class Translation:
    """The expansion of one file, or of one notebook cell, whose earlier globals are `known`."""

    scope: ScopeKind = "module"

    def __init__(
        self,
        code: str,
        filename: str,
        package: str | None = None,
        known: dict[str, Any] | None = None,
    ) -> None:
        self.source = Text(re.sub("\r\n?", "\n", code), filename)
        self.vocabulary = Vocabulary()
        self.uses: dict[str, ModuleType] = {}
        self._package = package
        self._known = known = {} if known is None else known
        self._controls = set(known.get("__controls__", ()))
        self.namespace = Namespace(filename, package, known)
        self._names = Names(code, self.namespace, known)
        self.dependencies = Dependencies()
        self.expander = Expander(
            self.source, self.vocabulary, self._names, self._is_users, self.dependencies
        )
        self.vocabulary.use(CORE)
        self.vocabulary.add_namespace(known)
        self.tree = ast.Module([], [])
        with self.refusing_the_unreadable(), collector_paused():
            self._read()
            self.is_changed = self._finish()

    @contextlib.contextmanager
    def refusing_the_unreadable(self) -> Iterator[None]:
        if found := _NOT_TEXT.search(self.source.code):
            message = "this is not text, or is UTF-16 with no byte-order mark: save it as UTF-8"
            raise self.source.error(message, found.start(), found.start())
        try:
            yield
        except (RecursionError, MemoryError):  # the second is how Python's parser gives up
            raise self.source.error("this file is nested too deeply: split it up", 0, 0) from None

    def compile(self) -> CodeType:
        try:
            with self.refusing_the_unreadable(), collector_paused():
                return compile(self.tree, self.source.filename, "exec", dont_inherit=True)
        except SyntaxError as error:  # such as `break` outside a loop
            error.text = self.source.rows[(error.lineno or 1) - 1] + "\n"
            raise

    def statements(self) -> dict[tuple[int, int], str]:
        """The statements that the user wrote, by line and column."""
        text = self.source
        return {
            text.locate_as_ast(site.span[0]): join(site.clauses[0], text.code).replace("\n", " ")
            for site in self.expander.expanded
            if not site.definition.is_macro
        }

    def _read(self) -> None:
        text, first, start, defining = self.source, 0, 0, False
        for number, (indent, tokens) in enumerate(text.lines):
            if indent:
                continue
            is_use = _is_use(tokens)
            above = text.lines[number - 1].tokens
            if is_use or (defining and above[0].text != "@"):
                end = text.row_starts[text.locate(above[-1].end)[0]] if number else 0
                self._read_stretch(range(first, number), start, end)
                first, start, defining = number, end, False
            if is_use:
                self._use(tokens)
                first, start = number + 1, text.row_starts[text.locate(tokens[-1].end)[0]]
            defining |= _might_define(tokens)
        self._read_stretch(range(first, len(text.lines)), start, len(text.code))

    def _read_stretch(self, numbers: range, start: int, end: int) -> None:
        for parsed in self.expander.parse(self.source, numbers, start, end):
            for node in self.expander.expand([parsed], "module"):
                self.tree.body.append(node)
                self.namespace.note(node)
                if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
                    self._define(node)

    def _define(self, node: ast.FunctionDef | ast.AsyncFunctionDef) -> None:
        if not any(map(self._is_definer, node.decorator_list)):
            return
        made = self.namespace.globals["__statements__"]
        count = len(made)
        try:
            with self.dependencies.watching():
                self.namespace.execute(node)
        except SyntaxError as error:
            if error.filename == self.source.filename and error.lineno:
                error.text = self.source.rows[error.lineno - 1] + "\n"
            raise
        except Exception as error:
            message = failure("this definition", error, self.source.filename)
            raise self.source.error_at_node(message, node) from error
        for definition in made[count:]:
            self.vocabulary.add(definition)

    def _is_definer(self, decorator: ast.expr) -> bool:
        node, attributes = decorator.func if isinstance(decorator, ast.Call) else decorator, []
        while isinstance(node, ast.Attribute):
            attributes.append(node.attr)
            node = node.value
        if not (isinstance(node, ast.Name) and self.namespace.is_from_slxpy(root := node.id)):
            return False
        try:
            found = self.namespace.lookup(root) if self.namespace.has(root) else None
        except ImportError:
            return False
        for attribute in reversed(attributes):
            found = getattr(found, attribute, None)
        if found is None and (root, attributes) == ("macro", []) and not self.namespace.has_stars():
            message = "put `from slxpy.statements import macro` above this line"
            raise self.source.error_at_node(message, decorator)
        return found in (definitions.statement, definitions.macro)

    def _use(self, tokens: list[Token]) -> None:
        name = "".join(token.text for token in tokens[1:])
        span = tokens[1].start, tokens[-1].end
        if name.startswith(".") and not self._package:
            raise self.source.error("this file is in no package: leave out the dot", *span)
        try:
            is_ours = name.partition(".")[0] == "slxpy"
            with contextlib.nullcontext() if is_ours else self.dependencies.importing():
                module = self.vocabulary.use(name, self._package)
        except SyntaxError:
            raise
        except Exception as error:
            missing = isinstance(error, ModuleNotFoundError) and f"{name}.".startswith(
                f"{error.name}."
            )
            message = failure(f"importing {name}", error, "")
            if missing:
                message = (
                    f"there is no module {name}: `use` takes a .py or .slxpy file beside the "
                    "model, named without its ending, or an installed module"
                )
            raise self.source.error(message, *span) from error
        self.uses[module.__name__] = module
        self._controls |= set(vars(module).get("__controls__", ())) & set(public_names(module))
        (node,) = ast.parse(f"from {name} import *").body
        row = self.source.locate(tokens[0].start)[0]
        place([node], row, 0, len(self.source.rows[row - 1].encode()))
        self.tree.body.append(node)
        self.namespace.note(node)

    def _is_users(self, word: str) -> bool:
        return word in self._bound_words or (
            (word in self._known and self._known[word] is not getattr(slxpy, word, None))
            and not hasattr(self._known[word], "__statements__")
        )

    @cached_property
    def _bound_words(self) -> set[str]:
        """Roughly, the names that the file binds. This is needed before it can be parsed."""
        words, is_definition = set(), False
        for _, tokens in self.source.lines:
            texts = ["", *(token.text for token in tokens), ""]
            if not is_definition and texts[1:3] != ["from", "slxpy"]:
                words |= {
                    word
                    for before, word, after in zip(texts, texts[1:], texts[2:], strict=False)
                    if before in ("def", "class", "as", "import", "for")
                    or (after in ("=", ":=", ",") and before != ".")
                    or (before in ("(", ",", "*") and after in (")", ":", ""))
                }
            is_definition = texts[1] == "@" and (is_definition or _might_define(tokens))
        return words

    def _finish(self) -> bool:
        """Do what needs the whole tree. Return whether it now differs from the source."""
        scopes = find_scopes(self.tree)
        self._names.settle(scopes)
        kernel_names = self._kernel_names(scopes)
        self._refuse_slips(scopes)
        rewrites = self.expander.rewrites
        if self._controls:
            insert_at_top(self.tree.body, [f"__controls__ = {sorted(self._controls)}"])
            rewrites.setdefault((rewrite_controls, False), [])
        for function, last in sorted(rewrites, key=lambda request: request[1]):
            self._apply(function, rewrites[function, last])
        kernel_names += [f"{name} as {alias}" for name, alias in sorted(self._names.kernel.items())]
        # slxpy comes first, since the others may need its import hook.
        header = [f"from slxpy import {', '.join(kernel_names)}"] if kernel_names else []
        if self.uses and not header:
            header.append(f"import slxpy as {self.fresh('slxpy')}")
        header += [f"import {name} as {alias}" for name, alias in self._names.modules.items()]
        if self.uses:
            header.append(f"__uses__ = {[*self._known.get('__uses__', ()), *self.uses]}")
        insert_at_top(self.tree.body, header)
        return bool(header or self.expander.expanded or self._controls)

    def _refuse_slips(self, scopes: list[Scope]) -> None:
        """`terminat` and `seize (x)` are Python. If nothing binds the word, they are slips."""
        if not self.expander.expanded or len(scopes[0].bindings.get("*", ())) > len(self.uses):
            return
        bound = {*self._known, *self.vocabulary.statements, *vars(builtins), *slxpy.__all__}
        bound.update(*(scope.bindings for scope in scopes), *map(vars, self.uses.values()))
        for node in [node for block in all_blocks(self.tree.body) for node in block]:
            word = getattr(node.value, "func", node.value) if type(node) is ast.Expr else None
            if type(word) is ast.Name and word.id not in bound:
                start = self.source.offset_of(word.lineno, word.col_offset)
                is_spaced = re.compile(rf"{word.id}(\s|;|$)").match(self.source.code, start)
                if is_spaced and (hint := slip_hint(word.id, self.source, self.vocabulary)):
                    raise self.source.error_at_node(hint, word)

    def _kernel_names(self, scopes: list[Scope]) -> list[str]:
        """The kernel's names that the file reads and gets from nowhere else."""
        wanted = free_names(scopes).intersection(slxpy.__all__) - self._known.keys()
        if wanted and not (self.uses or self.expander.expanded):
            # Importing them first is harmless, but plain Python should stay just as it is.
            for node in scopes[0].bindings.get("*", ()):
                name = "." * vars(node)["level"] + (vars(node)["module"] or "")
                with contextlib.suppress(Exception):
                    wanted -= set(public_names(importlib.import_module(name, self._package)))
        return sorted(wanted)

    def _apply(self, function: Rewrite, uses: list[list[ast.stmt]]) -> None:
        first = uses[0][0] if uses else self.tree.body[0]
        reset = context.set(self)
        try:
            function(self.tree, uses)
            if not getattr(function, "__module__", "").startswith(f"{__package__}.core."):
                # Ours place every node that they make, and this is slow.
                ast.fix_missing_locations(self.tree)
        except Refusal as refusal:
            at = refusal.at if hasattr(refusal.at, "lineno") else first
            raise self.source.error_at_node(refusal.message, at) from None  # type: ignore[arg-type]
        except Exception as error:
            message = failure("the rewrite that this asked for", error, "")
            raise self.source.error_at_node(message, first) from error
        finally:
            context.reset(reset)

    # A rewrite's context

    def emit(self, code: str) -> None:
        raise RuntimeError("a rewrite changes the tree itself, and cannot call expand()")

    def rewrite(self, function: Rewrite, last: bool) -> None:
        raise RuntimeError("only a definition can ask for a rewrite")

    def fresh(self, hint: str) -> str:
        return self._names.fresh(hint)

    def own(self, name: str, namespace: dict[str, Any]) -> str:
        return name if namespace is self.namespace.globals else self._names.own(name, namespace)


def _is_use(tokens: list[Token]) -> bool:
    if tokens[0].text != "use" or len(tokens) < 2 or tokens[0].end == tokens[1].start:
        return False
    shape = "".join(
        "n" if token.kind == NAME and not keyword.iskeyword(token.text) else token.text
        for token in tokens[1:]
    )
    return bool(re.fullmatch(r"\.*n(\.n)*", shape))


def _might_define(tokens: list[Token]) -> bool:
    return tokens[0].text == "@" and any(t.kind == STRING or t.text in _DEFINERS for t in tokens)
