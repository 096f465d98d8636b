"""The arrays of an XDMF file, which lie in the XML itself, in HDF5 or in raw binary files."""

from math import prod
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from verify.errors import InputError
from verify.files.dataset import Numbers, native
from verify.files.source import (
    check_count,
    check_file,
    check_size,
    parse_numbers,
    reading,
    require,
    whole_numbers,
)

NUMBER_TYPES = {"Float": "f", "Int": "i", "UInt": "u", "Char": "i", "UChar": "u"}


def dimensions(element: Element) -> list[int]:
    return [int(word) for word in element.get("Dimensions", "").split()]


def follow(root: Element, xpath: str) -> Element:
    """The first element that a path leads to."""
    # ElementTree has no absolute paths, and its [1] disregards the test that comes before it.
    relative = "." + xpath.strip().removeprefix("/Xdmf").replace("][1]", "]")
    try:
        found = root.find(relative)
    except (SyntaxError, TypeError) as error:
        raise InputError(f"the reference '{xpath}' is not supported") from error
    if found is None:
        raise InputError(f"the reference '{xpath}' leads nowhere")
    return found


def read_item(item: Element, root: Element, folder: Path) -> Numbers:
    """A DataItem, flat."""
    if reference := item.get("Reference"):
        item = follow(root, (item.text or "") if reference == "XML" else reference)
    if (kind := item.get("ItemType", "Uniform")) != "Uniform":
        raise InputError(f"a DataItem of the type {kind} is not supported")
    text = (item.text or "").strip()
    letter = NUMBER_TYPES[item.get("NumberType", item.get("DataType", "Float"))]
    match item.get("Format", "XML"):
        case "XML":
            values: Numbers = parse_numbers(text.encode(), "a DataItem")
            values = values if letter == "f" else whole_numbers(values, "a DataItem")
        case "HDF":
            name, _, key = text.rpartition(":")
            values = _from_hdf5(folder / name, key)
        case "Binary":
            values = _from_binary(folder / text, item, letter)
        case other:
            raise InputError(f"a DataItem in the format {other} is not supported")
    if dimensions(item):
        check_count(values.size, prod(dimensions(item)), "a DataItem")
    return native(values).ravel()


def _from_hdf5(path: Path, key: str) -> Numbers:
    h5py = require("h5py", "XDMF with its data in HDF5")
    with reading(path):
        if not path.is_file():
            raise InputError("there is no such file; it must stay beside its XDMF file")
        with h5py.File(path, "r") as file:
            if not isinstance(array := file.get(key), h5py.Dataset):
                raise InputError(f"the file holds no array '{key}'")
            check_size(array.nbytes, f"array '{key}'")
            return np.asarray(array)


def _from_binary(path: Path, item: Element, letter: str) -> Numbers:
    width = item.get("Precision", "4")
    if width not in ("4", "8"):
        raise InputError(f"binary numbers of {width} bytes are not supported")
    dtype = (">" if item.get("Endian") == "Big" else "<") + letter + width
    with reading(path):
        check_file(path)
        count = min(prod(dimensions(item)), path.stat().st_size)
        return np.fromfile(path, dtype, count, offset=int(item.get("Seek", 0)))
