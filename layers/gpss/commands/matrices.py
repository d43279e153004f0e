"""GPDS's GET and PUT, and the DUMP block, which move a matrix from or to a library."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ..engine.holders import REAL, Matrix, plain
from ..engine.transactions import Transaction
from ..engine.values import Reference
from ..language import tree
from ..language.problems import Problem, quoted
from .definitions import Command
from .matrix_files import Rows
from .matrix_sheets import SUFFIXES, read_sheet

if TYPE_CHECKING:
    from ..translation.operands import Operands

_NAME = re.compile(r"[\w./-]{1,80}")


def _matrix(operands: Operands) -> tuple[Reference, str]:
    """The matrix of operand A, and its code."""
    node = operands.node("A")
    if not (
        isinstance(node, tree.Attribute)
        and node.code in ("MX", "MH", "MB", "ML")
        and node.entity is not None
        and not node.indices
    ):
        raise Problem(
            f"operand A of {operands.verb} is a whole matrix, and B a file: "
            f"write, say, {operands.verb} MX$TIMES,'plant.lib'"
        )
    return operands.reference(operands.class_of(node.code), node.entity), node.code


def _file(operands: Operands) -> str:
    name = operands.text("B").strip("'\"")
    if not name:
        raise Problem(f"{operands.verb} needs a file as operand B: add it, as in 'plant.lib'")
    return name


def _naming(operands: Operands, code: str) -> Callable[[Matrix, Transaction | None], str]:
    """Gives the name in the library: C or the matrix's own, then the value of D."""
    given, number = operands.text("C").strip("'\"").upper(), operands.optional("D")
    if given and not _NAME.fullmatch(given):
        raise Problem(f"{quoted(given)} cannot name a matrix in a library: use letters and digits")

    def name(matrix: Matrix, moving: Transaction | None) -> str:
        stem = given or (code + matrix.name if matrix.name.isdecimal() else matrix.name)
        return stem if number is None else f"{stem}.{number.integer(moving)}"

    return name


def _fill(matrix: Matrix, rows: Rows, source: str) -> None:
    if (len(rows), len(rows[0])) != matrix.shape:
        raise Problem(
            f"{source} is {len(rows)} by {len(rows[0])}, and matrix {matrix.name} is "
            f"{' by '.join(map(str, matrix.shape))}: make them agree"
        )
    cells = [float(cell) for row in rows for cell in row]
    half = 2 ** (matrix.bits - 1)
    for at, cell in enumerate(cells if matrix.bits != REAL else ()):
        if not (cell.is_integer() and -half <= cell < half):
            row, column = divmod(at, len(rows[0]))
            raise Problem(
                f"{source} has {cell:.15g} in row {row + 1}, column {column + 1}, and matrix "
                f"{matrix.name} holds whole numbers from {-half} to {half - 1}: mend the number, "
                "or make the matrix of a wider type, such as ML"
            )
    matrix.cells = cells
    matrix.changed()


def get(operands: Operands) -> Command:
    machine, (subject, code), file = operands.machine, _matrix(operands), _file(operands)
    naming = None if file.lower().endswith(SUFFIXES) else _naming(operands, code)

    def run(moving: Transaction | None) -> None:
        if subject.operand.integer(moving) not in subject.registry.entities:
            raise Problem("the matrix is not defined yet: put the GET below its MATRIX")
        matrix, path = subject.find(moving), machine.devices.folder.to_read(file)
        if naming is None:
            _fill(matrix, read_sheet(path, matrix.shape[-1]), f"the table in {path.name}")
        else:
            name = naming(matrix, moving)
            _fill(matrix, machine.libraries.get(path, name), f"{name} in {path.name}")

    return run


def put(operands: Operands) -> Command:
    """PUT, and DUMP."""
    machine, (subject, code), file = operands.machine, _matrix(operands), _file(operands)
    if file.lower().endswith(SUFFIXES):
        raise Problem(
            f"GET would read {quoted(file)} as a spreadsheet, and {operands.verb} writes a "
            "library: end its name in .lib"
        )
    naming = _naming(operands, code)
    path = machine.devices.folder.to_write(file)
    if not path.parent.is_dir():
        raise Problem(f"there is no folder for {quoted(file)}: make it first")

    def run(moving: Transaction | None) -> None:
        if machine.session.is_restoring:  # it has been done, and the library may have moved on
            return
        matrix = subject.find(moving)
        if len(matrix.shape) != 2:
            raise Problem(f"a library holds rows and columns: give {matrix.name} two dimensions")
        cells: list[Any] = [plain(cell) for cell in matrix.cells]
        width = matrix.shape[1]
        rows = [cells[start : start + width] for start in range(0, len(cells), width)]
        machine.libraries.put(path, naming(matrix, moving), rows, operands.verb == "DUMP")

    return run
