"""Replaces each pending statement and macro in a tree by what its definition writes."""

from __future__ import annotations

import ast
import re
from collections import Counter
from collections.abc import Callable

from slxpy.statements.definitions import Rewrite, ScopeKind
from slxpy.statements.dependencies import Dependencies
from slxpy.statements.errors import StatementError
from slxpy.statements.hints import missing_use_above
from slxpy.statements.hygiene import Names
from slxpy.statements.parsing import PendingMacro, PendingStatement, parse
from slxpy.statements.sites import Site, SiteFinder
from slxpy.statements.text import Text
from slxpy.statements.trees import FUNCTIONS, become, blocks_of, children, clone, place
from slxpy.statements.uses import Generated, Use
from slxpy.statements.vocabulary import Vocabulary

_Hole = tuple[list[ast.stmt], ast.stmt, str, ScopeKind]  # where a block goes, and its name
_MIGHT_BEGIN = re.compile(r"(?:^|[;:])[\s\\]*([^\s(\[{.:;,=\"'#+~-]+)", re.MULTILINE)


class Expander:
    """Expands the sites of one file, in the order in which they stand."""

    def __init__(
        self,
        source: Text,
        vocabulary: Vocabulary,
        names: Names,
        is_users: Callable[[str], bool],
        dependencies: Dependencies,
    ) -> None:
        self.rewrites: dict[tuple[Rewrite, bool], list[list[ast.stmt]]] = {}
        self.expanded: list[Site] = []  # those that the user wrote
        self._source = source
        self._vocabulary = vocabulary
        self._names = names
        self._is_users = is_users
        self._dependencies = dependencies

    def parse(self, text: Text, numbers: range, start: int, end: int) -> list[ast.stmt]:
        """Parse these logical lines, which lie between these offsets."""
        try:
            sites = list(SiteFinder(text, self._vocabulary, self._is_users).find(numbers))
        except StatementError as error:
            raise missing_use_above(error, text, self._vocabulary) from None
        return parse(text, start, end, sites, self._vocabulary)

    def expand(self, block: list[ast.stmt], scope: ScopeKind) -> list[ast.stmt]:
        """The block with nothing pending in it."""
        result = []
        for node in block:
            if isinstance(node, PendingStatement):
                result += self._statement(node, scope)
                continue
            # A loop over `elif`, since a long chain of them is a deep tree.
            last: ast.stmt | None = node
            while last is not None:
                last = self._descend(last, scope)
            result.append(node)
        return result

    def _descend(self, node: ast.stmt, scope: ScopeKind) -> ast.stmt | None:
        if self._vocabulary.macros:
            self._macros_in(node, scope)
        for inner in blocks_of(node):
            if type(node) is ast.If and inner is node.orelse and list(map(type, inner)) == [ast.If]:
                return inner[0]
            inner[:] = self.expand(inner, _scope_within(node, scope))
        return None

    def _statement(self, pending: PendingStatement, scope: ScopeKind) -> list[ast.stmt]:
        use = Use(pending.site, scope, self._names)
        text = use.run(self._dependencies)
        nodes = self._parse_generated(text) or self._placed([ast.Pass()], use)
        try:
            nodes = self.expand(nodes, scope)
        except RecursionError:
            raise use.endless() from None
        self._finish(text, list(nodes))
        if use.blocks:
            bodies = [clause.body for clause in pending.clauses]
            self._fill(nodes, dict(zip(use.blocks, bodies, strict=True)), use)
        for request in use.rewrites:
            self.rewrites.setdefault(request, []).append(nodes)
        return nodes

    def _macros_in(self, root: ast.AST, scope: ScopeKind) -> None:
        stack = [root]
        while stack:
            node = stack.pop()
            if not isinstance(node, PendingMacro):
                stack += [each for each in children(node)[::-1] if not isinstance(each, ast.stmt)]
                continue
            use = Use(node.site, scope, self._names)
            text = use.run(self._dependencies)
            nodes = self._parse_generated(text)
            if len(nodes) != 1 or not isinstance(nodes[0], ast.Expr):
                raise text.error("a macro must expand to one expression", 0, 0)
            self._macros_in(nodes[0], scope)
            become(node, nodes[0].value)
            self._finish(text, [node])
            for request in use.rewrites:
                self.rewrites.setdefault(request, []).append([ast.Expr(node)])

    def _parse_generated(self, text: Generated) -> list[ast.stmt]:
        code, vocabulary = text.code, self._vocabulary
        # Most expansions are plain Python, and need not be tokenized.
        plain = vocabulary.statements.keys().isdisjoint(_MIGHT_BEGIN.findall(code))
        plain = plain and not any(word in code for word in vocabulary.macros)
        if plain:
            return self._placed(parse(text, 0, len(code), [], vocabulary), text.use)
        nodes = self.parse(text, range(len(text.lines)), 0, len(code))
        return self._placed(nodes, text.use)

    def _placed(self, nodes: list[ast.stmt], use: Use) -> list[ast.stmt]:
        """Put the nodes on the first line of the statement that the user wrote."""
        start, end = use.chain[0].site.span
        row, column = self._source.locate_as_ast(start)
        end = min(end, self._source.row_starts[row] - 1)
        place(nodes, row, column, self._source.locate_as_ast(end)[1])
        return nodes

    def _finish(self, text: Generated, nodes: list[ast.AST]) -> None:
        site = text.use.site
        self._names.note(site, text.code, text.use.owned, nodes)
        if site.text is self._source:
            self.expanded.append(site)

    def _fill(self, nodes: list[ast.stmt], bodies: dict[str, list[ast.stmt]], use: Use) -> None:
        """Put the user's blocks where the definition wrote them, and expand them there."""
        holes = _find_holes(nodes, bodies, use.scope)
        left = Counter(name for _, _, name, _ in holes)
        for block, hole, name, scope in holes:
            left[name] -= 1
            index = block.index(hole)
            body = clone(bodies[name]) if left[name] else bodies[name]
            block[index : index + 1] = self.expand(body, scope)


def _find_holes(
    block: list[ast.stmt], bodies: dict[str, list[ast.stmt]], scope: ScopeKind
) -> list[_Hole]:
    holes: list[_Hole] = []
    for node in block:
        if type(node) is ast.Expr and type(node.value) is ast.Name and node.value.id in bodies:
            holes.append((block, node, node.value.id, scope))
        for inner in blocks_of(node):
            holes += _find_holes(inner, bodies, _scope_within(node, scope))
    return holes


def _scope_within(node: ast.stmt, scope: ScopeKind) -> ScopeKind:
    if isinstance(node, FUNCTIONS):
        return "function"
    return "class" if isinstance(node, ast.ClassDef) else scope
