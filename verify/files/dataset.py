"""One record of a mesh file as it was written: every point, every cell and every field."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from verify.arrays import Indices
from verify.errors import InputError
from verify.files.source import check_count

Numbers = NDArray[Any]  # in the file's own type, which tells their precision
Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Block:
    """Cells of one kind, in meshio's names and node order."""

    kind: str
    cells: Indices  # a row of points for each cell
    rows: Indices  # where each cell stands in the fields on cells; a polyline's share a row
    group: str = ""  # the name of the part that they come from


@dataclass(frozen=True, eq=False)
class Field:
    name: str
    location: Literal["nodes", "cells"]
    values: Numbers  # a row for each point or cell, a column for each component
    held: Mask | None = None  # the rows that have a value, where not all do


@dataclass(frozen=True, eq=False)
class Dataset:
    points: Numbers  # a row for each point
    blocks: Sequence[Block]
    fields: Sequence[Field]
    time: float | None = None
    pieces: int = 1  # each piece has its own copy of the points that it shares

    def __post_init__(self) -> None:
        for block in self.blocks:
            if np.any((block.cells < 0) | (block.cells >= len(self.points))):
                raise InputError(f"a {block.kind} cell refers to a point that is not in the file")
        for field in self.fields:
            due = len(self.points) if field.location == "nodes" else self.cell_count
            check_count(len(field.values), due, f"field '{field.name}'")

    @classmethod
    def empty(cls) -> "Dataset":
        return cls(np.empty((0, 3)), [], [])

    @property
    def cell_count(self) -> int:
        """As the file counts them."""
        return max((int(block.rows.max(initial=-1)) + 1 for block in self.blocks), default=0)


def native(numbers: Numbers) -> Numbers:
    """In this machine's byte order."""
    return numbers.astype(numbers.dtype.newbyteorder("="))


def shortest_float(number: Any) -> float:
    """By way of text, so that a single-precision 0.1 stays 0.1."""
    return float(np.format_float_scientific(number))


def in_sequence(kinds_and_cells: Sequence[tuple[str, Numbers]]) -> list[Block]:
    """Blocks whose cells are numbered one after another."""
    blocks, start = [], 0
    for kind, cells in kinds_and_cells:
        blocks.append(Block(kind, cells.astype(np.intp), np.arange(start, start + len(cells))))
        start += len(cells)
    return blocks


def separate_cells(
    kind: str, places: Numbers, name: str, values: Numbers, held: Mask, time: float | None
) -> Dataset:
    """Every cell as a piece with its own nodes. Those that agree are joined again later."""
    count, size = values.shape
    nodal = Field(name, "nodes", values.reshape(-1, 1), np.repeat(held, size))
    own = in_sequence([(kind, np.arange(count * size).reshape(count, size))])
    return Dataset(places.reshape(count * size, -1), own, [nodal], time, pieces=count)


def join(pieces: Sequence[Dataset]) -> Dataset:
    """The pieces of a partitioned mesh as one."""
    pieces = [piece for piece in pieces if len(piece.points)]
    if not pieces:
        raise InputError("the file holds no points")
    if len(pieces) == 1:
        return pieces[0]
    blocks: list[Block] = []
    first_point = first_cell = 0
    for piece in pieces:
        blocks += [
            replace(b, cells=b.cells + first_point, rows=b.rows + first_cell) for b in piece.blocks
        ]
        first_point += len(piece.points)
        first_cell += piece.cell_count
    fields = {(field.name, field.location): field for piece in pieces for field in piece.fields}
    return Dataset(
        points=np.concatenate([piece.points for piece in pieces]),
        blocks=blocks,
        fields=[_join_field(field, pieces) for field in fields.values()],
        time=pieces[0].time,
        pieces=sum(piece.pieces for piece in pieces),
    )


def _join_field(field: Field, pieces: Sequence[Dataset]) -> Field:
    values, held = [], []
    for piece in pieces:
        count = len(piece.points) if field.location == "nodes" else piece.cell_count
        own = [f for f in piece.fields if (f.name, f.location) == (field.name, field.location)]
        if own:
            values.append(own[0].values)
            held.append(np.ones(count, bool) if own[0].held is None else own[0].held)
        else:
            values.append(np.zeros((count, field.values.shape[1]), field.values.dtype))
            held.append(np.zeros(count, bool))
    return Field(field.name, field.location, np.concatenate(values), np.concatenate(held))
