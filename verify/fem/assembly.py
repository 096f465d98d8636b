"""Adding up the matrices of cells. Large sums are sparse products, which need no sorting."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import scipy.sparse

from verify.arrays import Array, Indices
from verify.fem.stencil import NEGLIGIBLE, Batch, Rows

MANY_ENTRIES = 50_000  # from which on a product is quicker than sorting


def of_cells(dofs: Indices, entries: Array, size: int) -> Any:
    """From the dofs and the matrix of each cell. A large batch is added up while it is in the cache."""
    count = dofs.shape[1]
    if entries.size < MANY_ENTRIES:
        where = np.repeat(dofs, count, axis=1).ravel(), np.tile(dofs, count).ravel()
        return scipy.sparse.coo_array((entries.ravel(), where), (size, size))
    used, local = np.unique(dofs, return_inverse=True)
    used, local = used.astype(np.int32), local.reshape(dofs.shape).astype(np.int32)
    lengths = np.full(local.size, count, dtype=np.int32)
    part = _of_runs(
        entries.ravel(), np.tile(local, count).ravel(), local.ravel(), lengths, len(used)
    )
    rows = np.repeat(np.arange(len(used), dtype=np.int32), np.diff(part.indptr))
    negligible = (NEGLIGIBLE * np.abs(part.diagonal())).take(rows)
    kept = np.flatnonzero(~(np.abs(part.data) < negligible))  # a NaN stays, to be reported
    where = used.take(rows.take(kept)), used.take(part.indices.take(kept))
    return scipy.sparse.coo_array((part.data.take(kept), where), (size, size))


def summed(parts: Iterable[Any], size: int) -> Any:
    """Each part is a sparse matrix, or a `Batch` of a large lattice."""
    totals: list[Rows] = []

    def sparse_parts() -> Iterator[Any]:
        for part in parts:
            if not isinstance(part, Batch):
                yield part
                continue
            if not totals:  # the others are likely to have the first one's zeros
                totals.append(Rows(part.stencil, part.is_used))
            elif not totals[-1].has_room_for(part):
                totals.append(Rows(part.stencil))
            totals[-1].add(part)

    matrix = _sum_of_sparse(sparse_parts(), size)
    for total in totals:
        matrix = total.matrix() + matrix if matrix.nnz else total.matrix()
    return matrix


def _sum_of_sparse(parts: Iterable[Any], size: int) -> Any:
    """Byte arrays grow in place, whereas joining a list would take the memory twice."""
    data, columns, rows, lengths = (bytearray() for _ in range(4))
    for part in (part.tocoo() for part in parts):
        is_new = np.ones(part.nnz + 1, dtype=bool)
        is_new[1:-1] = part.row[1:] != part.row[:-1]
        edges = np.flatnonzero(is_new)
        data += np.ascontiguousarray(part.data, float).data
        columns += np.ascontiguousarray(part.col, np.int32).data
        rows += part.row[edges[:-1]].astype(np.int32).data
        lengths += np.diff(edges).astype(np.int32).data
    if not data:
        return scipy.sparse.csr_array((size, size))
    indices = [np.frombuffer(each, np.int32) for each in (columns, rows, lengths)]
    return _of_runs(np.frombuffer(data), indices[0], indices[1], indices[2], size)


def _of_runs(data: Array, columns: Any, rows: Any, lengths: Any, size: int) -> Any:
    """The entries come in runs, each of which lies in one row."""
    if len(data) < MANY_ENTRIES:
        return scipy.sparse.csr_array((data, (np.repeat(rows, lengths), columns)), (size, size))
    starts = np.zeros(len(rows) + 1, dtype=np.int32 if len(data) < 2**31 else np.int64)
    np.cumsum(lengths, out=starts[1:])
    runs = scipy.sparse.csr_array((data, columns, starts), (len(rows), size))
    each = np.arange(len(rows) + 1, dtype=np.int32)
    into_rows = scipy.sparse.csc_array((np.ones(len(rows)), rows, each), (size, len(rows)))
    return into_rows.tocsr() @ runs
