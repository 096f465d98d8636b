"""From everything in a record to the one field that is to be graded, on the bulk cells."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from verify.arrays import Array, Indices
from verify.errors import InputError
from verify.files.cells import dimension, shape, sizes_and_centroids
from verify.files.dataset import Block, Dataset, Field, Mask
from verify.files.labels import alike_rows
from verify.files.results.choose import choose_field, choose_record, time_of_folder
from verify.files.results.precision import round_off
from verify.files.snapshot import Mesh, Precision, Snapshot

AXES = ("x", "y", "z")


def split_location(field: str | None) -> tuple[str | None, str | None]:
    """'T:cells' names a field and says where it sits."""
    name, colon, location = (field or "").rpartition(":")
    return (name, location) if colon and location in ("nodes", "cells") else (field, None)


def extract_only_record(
    path: Path, dataset: Dataset, field: str | None, time: float | None
) -> Snapshot:
    times = time_of_folder(path) if dataset.time is None else [dataset.time]
    if times:
        dataset = replace(dataset, time=times[choose_record(times, time)])
    return extract(path, dataset, field, times)


def extract(path: Path, dataset: Dataset, wanted: str | None, times: Sequence[float]) -> Snapshot:
    if not 1 <= dataset.points.shape[1] <= len(AXES):
        raise InputError(f"the points have {dataset.points.shape[1]} coordinates each")
    bulk = _bulk(dataset)
    field, notes = _choose(dataset, bulk, wanted)
    field = _where_sampled(dataset, field)
    blocks = [_holding(block, field) for block in bulk]
    blocks = [block for block in blocks if len(block.cells)]
    if not blocks and field.location == "cells":
        raise InputError(f"field '{field.name}' has no value in any cell of the body")
    used, renumber = _kept_points(dataset, blocks, field)
    points = dataset.points[used].astype(float)
    _check_finite(points, "a coordinate")
    mesh, rows = _mesh(points, blocks, renumber) if blocks else (None, used)
    if mesh and field.location == "cells":
        positions, values = sizes_and_centroids(mesh)[1], field.values[rows, 0]
        _check_finite(positions, "the centre of a cell")
    else:
        positions, values = points, field.values[used, 0]
    _check_finite(values, f"field '{field.name}'", positions)
    return Snapshot(
        path=path,
        field=field.name,
        location=field.location if mesh else "points",
        values=values.astype(float),
        positions=positions,
        coordinates=AXES[: points.shape[1]],
        mesh=mesh,
        time=dataset.time,
        times=tuple(times),
        precision=Precision(round_off(values), round_off(dataset.points[used])),
        notes=(*notes, *_left_out(dataset, bulk, blocks, field)),
    )


def _check_finite(numbers: Array, what: str, positions: Array | None = None) -> None:
    if not len(numbers):
        raise InputError("the file holds no points with a value")
    bad = np.asarray(~np.isfinite(numbers).reshape(len(numbers), -1).all(axis=1))
    if bad.any():
        cause = "NaN" if np.isnan(numbers).any() else "infinite"
        message = f"{what} is {cause} at {bad.sum()} of {len(bad)} points"
        if positions is not None:
            message += f", the first at ({', '.join(f'{x:g}' for x in positions[bad.argmax()])})"
        raise InputError(message)


def _bulk(dataset: Dataset) -> list[Block]:
    """The cells of the highest dimension, less a partition's copies of its neighbours'."""
    blocks = [block for block in dataset.blocks if len(block.cells)]
    highest = max([1, *(dimension(block.kind) for block in blocks)])
    blocks = [block for block in blocks if dimension(block.kind) == highest]
    for field in dataset.fields:
        if (field.name, field.location) == ("vtkGhostType", "cells"):
            blocks = [_subset(block, field.values[block.rows, 0] == 0) for block in blocks]
    return blocks


def _subset(block: Block, keep: Mask) -> Block:
    return block if keep.all() else replace(block, cells=block.cells[keep], rows=block.rows[keep])


def _where_sampled(dataset: Dataset, field: Field) -> Field:
    """VTK's probes write 0 at the points that miss the body, and mark them."""
    for mask in dataset.fields:
        if mask.name == "vtkValidPointMask" and mask.location == field.location:
            hit = mask.values[:, 0] != 0
            return replace(field, held=hit if field.held is None else hit & field.held)
    return field


def _holding(block: Block, field: Field) -> Block:
    if field.held is None:
        return block
    if field.location == "cells":
        return _subset(block, field.held[block.rows])
    return _subset(block, np.all(field.held[block.cells], axis=1))


def _choose(dataset: Dataset, bulk: list[Block], wanted: str | None) -> tuple[Field, list[str]]:
    wanted, location = split_location(wanted)
    scalars = [
        f.name for f in dataset.fields if f.values.shape[1] == 1 and f.values.dtype.kind == "f"
    ]
    name = choose_field(scalars, wanted, others=[field.name for field in dataset.fields])
    fields = [f for f in dataset.fields if f.name == name and location in (None, f.location)]
    if not fields:
        raise InputError(f"field '{name}' is not on the {location}")
    for field in fields:
        if field.values.shape[1] != 1:
            raise InputError(f"field '{name}' has {field.values.shape[1]} components, not one")
    by_location = {field.location: field for field in fields}
    if len(by_location) < len(fields):
        raise InputError(f"more than one field is called '{name}'")
    if len(fields) == 1:
        return fields[0], []
    nodal, cellwise = by_location["nodes"], by_location["cells"]
    taken, other = (nodal, cellwise) if _is_mean(cellwise, nodal, bulk) else (cellwise, nodal)
    return taken, [
        f"'{name}' is on both nodes and cells; the {taken.location} are taken as what the solver "
        f"computed (--field {name}:{other.location} takes the others)"
    ]


def _is_mean(cellwise: Field, nodal: Field, bulk: list[Block]) -> bool:
    """Whether each cell only averages its nodes. If not, the nodes were interpolated from cells."""
    noise = round_off(cellwise.values) + round_off(nodal.values)
    tolerance = 8 * noise * float(np.abs(nodal.values).max())
    for block in bulk:
        means = nodal.values[block.cells, 0].mean(axis=1, dtype=float)
        if not np.all(np.abs(means - cellwise.values[block.rows, 0]) <= tolerance):
            return False
    return True


def _used_points(dataset: Dataset, blocks: Sequence[Block], field: Field) -> Indices:
    if not blocks:
        return np.arange(len(dataset.points)) if field.held is None else np.flatnonzero(field.held)
    used = np.zeros(len(dataset.points), bool)
    for block in blocks:
        used[block.cells] = True
    return np.flatnonzero(used)


def _kept_points(dataset: Dataset, blocks: list[Block], field: Field) -> tuple[Indices, Indices]:
    """The points to keep, and the new number of each old one."""
    used = _used_points(dataset, blocks, field)
    first = copy_of = np.arange(len(used))
    if dataset.pieces > 1:
        # Two points in one place with different values are a real jump, as at a contact.
        nodal = [field.values[used]] if field.location == "nodes" else []
        first, copy_of = alike_rows(np.hstack([dataset.points[used], *nodal]))
    renumber = np.zeros(len(dataset.points), np.intp)
    renumber[used] = copy_of
    return used[first], renumber


def _left_out(
    dataset: Dataset, bulk: list[Block], kept: list[Block], field: Field
) -> Iterator[str]:
    if cells := sum(len(b.cells) for b in bulk) - sum(len(b.cells) for b in kept):
        yield f"cells left out, because '{field.name}' has no value in them: {cells}"
    if kept and (points := len(dataset.points) - len(_used_points(dataset, dataset.blocks, field))):
        yield f"points left out, because they belong to no cell: {points}"


def _mesh(points: Array, blocks: list[Block], renumber: Indices) -> tuple[Mesh, Indices]:
    """The mesh, and where each of its cells stands in the file."""
    by_kind: dict[str, list[Block]] = {}
    for block in blocks:
        # Polygons of different sizes cannot share an array.
        size = block.cells.shape[1] if shape(block.kind) == "polygon" else ""
        by_kind.setdefault(f"{block.kind}{size}", []).append(block)
    for kind, group in by_kind.items():
        if len({block.cells.shape[1] for block in group}) > 1:
            raise InputError(f"{kind} cells of several degrees in one mesh are not supported")
    cells = {kind: renumber[np.vstack([b.cells for b in group])] for kind, group in by_kind.items()}
    rows = np.concatenate([block.rows for group in by_kind.values() for block in group])
    return Mesh(points, cells, dimension(blocks[0].kind)), rows
