"""The nodes and elements of a Gmsh file in format 1, 2.2 or 4.1."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from verify.arrays import Array, Indices
from verify.errors import InputError
from verify.files.cells import unsupported
from verify.files.gmsh.sections import ELEMENT_TYPES, GmshFile, Stream

_REFUSED_SHAPES = {6: "prism", 13: "prism", 18: "prism", 7: "pyramid", 14: "pyramid", 19: "pyramid"}


class Batch(NamedTuple):
    """Elements of one kind that are in the same physical groups."""

    kind: str
    labels: Indices
    nodes: Indices
    tags: list[int]
    entities: Indices  # the point, curve, surface or volume of each, or 0


def nodes_and_elements(file: GmshFile) -> tuple[Indices, Array, Iterator[Batch]]:
    """The nodes' labels, their places, and the elements as the file states them."""
    if file.version in ("1", "2", "2.1", "2.2"):
        return *_nodes_v2(file), _elements_v2(file)
    if file.version == "4.1":
        return *_nodes_v4(file), _elements_v4(file)
    raise InputError(f"Gmsh format {file.version} is not supported: save as 4.1 or 2.2")


def _element_type(number: int) -> tuple[str, int]:
    if number not in ELEMENT_TYPES:
        raise unsupported(f"{number} ({_REFUSED_SHAPES.get(number, 'third order or higher')})")
    return ELEMENT_TYPES[number]


def _nodes_v2(file: GmshFile) -> tuple[Indices, Array]:
    count, stream = file.counted_stream("Nodes")
    if file.binary:
        records = stream.records(f"{file.byte_order}i4, (3,){file.byte_order}f8", count)
        labels, points = records["f0"], records["f1"]
    else:
        table = stream.take("double", 4 * count).reshape(-1, 4)
        labels, points = table[:, 0], table[:, 1:]
    stream.finish()
    return stream.whole(labels), points.astype(float)


def _elements_v2(file: GmshFile) -> Iterator[Batch]:
    count, stream = file.counted_stream("Elements")
    numbers = stream.remaining_integers()
    for (number, tag_count), starts in _records_v2(stream, numbers, count, file).items():
        kind, width = _element_type(number)
        labels = numbers[starts]
        first_tag = np.array(starts) + _before_tags(file)
        nodes = numbers[first_tag[:, None] + tag_count + np.arange(width)]
        tags = numbers[first_tag] if tag_count else np.zeros_like(labels)
        entities = numbers[first_tag + 1] if tag_count > 1 else np.zeros_like(labels)
        for tag in np.unique(tags).tolist():
            own = tags == tag
            yield Batch(kind, labels[own], nodes[own], [tag] if tag else [], entities[own])


def _before_tags(file: GmshFile) -> int:
    """The label comes first. In text the type follows, and from format 2 the count of tags."""
    if file.binary:
        return 1
    return 2 if file.version == "1" else 3


def _records_v2(
    stream: Stream, numbers: Indices, count: int, file: GmshFile
) -> dict[tuple[int, int], list[int]]:
    """Where the elements start, by their type and their count of tags."""
    starts: dict[tuple[int, int], list[int]] = defaultdict(list)
    values, at = numbers.data, 0
    while at + 3 <= len(values):
        if file.binary:
            number, run, tag_count = values[at : at + 3]
            at += 3
        elif file.version == "1":  # two tags, and the count of nodes
            number, run, tag_count = values[at + 1], 1, 3
        else:
            number, run, tag_count = values[at + 1], 1, values[at + 2]
        size = _before_tags(file) + tag_count + _element_type(number)[1]
        if tag_count < 0 or run < 1 or at + run * size > len(values):
            raise stream.miscounted()
        starts[number, tag_count].extend(range(at, at + run * size, size))
        at += run * size
    if at != len(values) or sum(map(len, starts.values())) != count:
        raise stream.miscounted()
    return starts


def _nodes_v4(file: GmshFile) -> tuple[Indices, Array]:
    stream = file.stream("Nodes")
    block_count, total, _, _ = stream.integers("size", 4)
    labels, points = [np.empty(0, dtype=np.intp)], [np.empty((0, 3))]
    for _ in range(block_count):
        dimension, _, parametric = stream.integers("int", 3)
        (count,) = stream.integers("size", 1)
        width = 3 + (abs(dimension) if parametric else 0)
        labels.append(stream.take("size", count))
        points.append(stream.take("double", count * width).reshape(count, width)[:, :3])
    stream.finish()
    if sum(map(len, labels)) != total:
        raise stream.miscounted()
    return np.concatenate(labels), np.vstack(points)


def _elements_v4(file: GmshFile) -> Iterator[Batch]:
    tags_of = _entity_tags(file)
    stream = file.stream("Elements")
    block_count, total, _, _ = stream.integers("size", 4)
    for _ in range(block_count):
        dimension, entity, number = stream.integers("int", 3)
        (count,) = stream.integers("size", 1)
        kind, width = _element_type(number)
        table = stream.take("size", count * (1 + width)).reshape(count, 1 + width)
        total -= count
        tags = tags_of.get((dimension, entity), [])
        yield Batch(kind, table[:, 0], table[:, 1:], tags, np.full(count, entity))
    stream.finish()
    if total:
        raise stream.miscounted()


def _entity_tags(file: GmshFile) -> dict[tuple[int, int], list[int]]:
    """The physical tags of each geometrical entity, by its dimension and number."""
    if "partitionedentities" in file.sections:
        raise InputError("the mesh is partitioned: save it from Gmsh in one piece")
    if "entities" not in file.sections:
        return {}
    stream, tags = file.stream("Entities"), {}
    for dimension, count in enumerate(stream.integers("size", 4)):
        for _ in range(count):
            (entity,) = stream.integers("int", 1)
            stream.take("double", 6 if dimension else 3)  # its bounding box
            tags[dimension, entity] = stream.integers("int", *stream.integers("size", 1))
            if dimension:
                stream.take("int", *stream.integers("size", 1))  # the entities that bound it
    stream.finish()
    return tags
