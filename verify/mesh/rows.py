"""Facets and edges as single integers, which sort far quicker than rows of them."""

import numpy as np

from verify.arrays import Indices


def row_keys(rows: Indices) -> Indices:
    """One integer for each row, equal for rows that hold the same points in any order."""
    if rows.shape[1] == 2:
        columns = [np.minimum(*rows.T), np.maximum(*rows.T)]
    else:
        columns = list(np.sort(rows, axis=1).T)
    base = int(rows.max(initial=0)) + 1
    keys = columns[0].astype(np.intp)
    for column in columns[1:]:
        if (int(keys.max(initial=0)) + 1) * base >= 2**63:  # ranks keep the product within 64 bits
            keys = np.unique(keys, return_inverse=True)[1]
        keys = keys * base + column
    return keys
