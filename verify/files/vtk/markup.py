"""The arrays of a VTK XML file: as text, base64 or raw bytes, inline or appended, packed or not."""

import base64
import lzma
import re
import zlib
from bisect import bisect_right
from xml.etree.ElementTree import Element

import numpy as np

from verify.errors import InputError
from verify.files.dataset import Numbers
from verify.files.source import (
    check_count,
    check_size,
    parse_numbers,
    parse_xml,
    require,
    whole_numbers,
)


class VtkXml:
    def __init__(self, data: bytes) -> None:
        # Appended data need not be text, so the XML parser must not see it.
        start = re.search(rb"<AppendedData([^>]*)>\s*_", data)
        end = data.rfind(b"</AppendedData>")
        if start and end < start.end():
            raise InputError("the file is cut short inside its appended data")
        self.root = parse_xml(data[: start.start()] + b"</VTKFile>" if start else data)
        if self.root.tag != "VTKFile":
            raise InputError(f"this is not a VTK file: it opens with <{self.root.tag}>")
        self._appended = memoryview(data)[start.end() : end] if start else memoryview(b"")
        self._raw = start is not None and b"raw" in start[1]
        offsets = {int(array.get("offset", 0)) for array in self.root.iter()}
        self._offsets = [*sorted(offsets), len(self._appended)]
        self._big_endian = self.root.get("byte_order") == "BigEndian"
        self._header = self._dtype(self.root.get("header_type", "UInt32"))

    def array(self, element: Element, rows: int | None = None) -> Numbers:
        """A DataArray, with a column for each component."""
        what = f"array '{element.get('Name', 'Points')}'"
        dtype = self._dtype(element.attrib["type"])
        if element.get("format", "ascii") == "ascii":
            values: Numbers = parse_numbers(_text(element), what)
            values = values if dtype.kind == "f" else whole_numbers(values, what)
        else:
            values = np.frombuffer(self._unpack(self._stored(element), what), dtype)
        components = int(element.get("NumberOfComponents") or 1)
        if rows is not None:
            check_count(values.size, rows * components, what)
        return values.astype(dtype.newbyteorder("=")).reshape(-1, components)

    def _dtype(self, name: str) -> np.dtype:
        if not re.fullmatch(r"U?Int(8|16|32|64)|Float(32|64)", name):
            raise InputError(f"'{name}' is not one of VTK's types of number")
        return np.dtype(name.lower()).newbyteorder(">" if self._big_endian else "<")

    def _stored(self, element: Element) -> memoryview:
        if element.get("format") != "appended":
            return _from_base64(_text(element))
        start = int(element.attrib["offset"])
        if self._raw:
            return self._appended[start:]
        end = self._offsets[bisect_right(self._offsets, start, hi=len(self._offsets) - 1)]
        return _from_base64(bytes(self._appended[start:end]))

    def _unpack(self, stored: memoryview, what: str) -> bytes | memoryview:
        width = self._header.itemsize
        first = int(np.frombuffer(_take(stored, 0, width, what), self._header)[0])
        compressor = self.root.get("compressor")
        if not compressor:
            return _take(stored, width, first, what)
        # The header counts the blocks, then gives their full size, the last's, and each one packed.
        header = _take(stored, width, (first + 2) * width, what)
        full_size, _, *packed_sizes = np.frombuffer(header, self._header).tolist()
        check_size(full_size * first, what)
        blocks, start = [], (first + 3) * width
        for size in packed_sizes:
            blocks.append(_inflate(compressor, _take(stored, start, size, what), full_size, what))
            start += size
        return b"".join(blocks)


def _text(element: Element) -> bytes:
    """The element's own text, wherever it stands among the InformationKeys."""
    return " ".join([element.text or "", *(child.tail or "" for child in element)]).encode()


def _from_base64(text: bytes) -> memoryview:
    # Some writers encode the header and the data apart, which leaves padding between the two.
    parts = re.findall(rb"[^=]+=*", b"".join(text.split()))
    return memoryview(b"".join(base64.b64decode(part, validate=True) for part in parts))


def _take(stored: memoryview, start: int, size: int, what: str) -> memoryview:
    if start + size > len(stored):
        raise InputError(f"{what} is cut short")
    return stored[start : start + size]


def _inflate(compressor: str, block: memoryview, size: int, what: str) -> bytes:
    if compressor == "vtkLZ4DataCompressor":
        lz4 = require("lz4.block", "a file compressed with LZ4")
        try:
            return bytes(lz4.decompress(block, uncompressed_size=size))
        except lz4.LZ4BlockError as error:
            raise InputError(f"{what} is damaged: {error}") from error
    if compressor not in ("vtkZLibDataCompressor", "vtkLZMADataCompressor"):
        raise InputError(f"the compressor '{compressor}' is not supported")
    stream = zlib.decompressobj() if "ZLib" in compressor else lzma.LZMADecompressor()
    try:
        unpacked = stream.decompress(block, size + 1)
    except (zlib.error, lzma.LZMAError) as error:
        raise InputError(f"{what} is damaged: {error}") from error
    if not stream.eof:
        raise InputError(f"{what} is damaged: a block does not have the size that it states")
    return unpacked
