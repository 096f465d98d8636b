"""What every reader needs of a file: its bytes, its numbers, and its name on each complaint."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from types import ModuleType
from xml.etree import ElementTree

import numpy as np

from verify.arrays import Array, Indices
from verify.errors import InputError
from verify.tables.text import too_large

MAX_BYTES = 2**31  # of one file, and of one array once it is unpacked
MAX_DEPTH = 50  # of XML elements within each other


class FileError(InputError):
    """An InputError that already names its file."""


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn whatever goes wrong inside into one message that names the file."""
    try:
        with np.errstate(all="ignore"):  # what overflows is refused later, as not finite
            yield
    except FileError:
        raise
    except MemoryError:
        raise FileError(str(too_large(path))) from None
    except RecursionError:
        raise FileError(f"{path}: its parts lie too deep within each other") from None
    except InputError as error:
        cause = _shortened(str(error))
        named = cause.startswith((str(path), path.name))
        raise FileError(cause if named else f"{path}: {cause}") from error
    except OSError as error:
        raise FileError(f"{path}: cannot be read: {error.strerror or error}") from error
    except (ValueError, LookupError, OverflowError) as error:
        cause = f"{error} is missing or unknown" if isinstance(error, KeyError) else str(error)
        raise FileError(f"{path}: the file is damaged: {_shortened(cause)}") from error


def _shortened(message: str) -> str:
    """It may quote a damaged line of any length."""
    return message if len(message) <= 1000 else f"{message[:600]} ... {message[-300:]}"


def check_file(path: Path) -> None:
    if not path.is_file():
        raise InputError("this is not a file" if path.exists() else "there is no such file")
    if path.stat().st_size == 0:
        raise InputError("the file is empty")
    check_size(path.stat().st_size, "the file")


def check_size(size: int, what: str) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{what} takes {size / 2**30:.3g} GiB, and the limit is {MAX_BYTES / 2**30:g} GiB; "
            "write fewer fields or records"
        )


def read_bytes(path: Path) -> bytes:
    """The content, less any byte-order mark. Text that was saved as UTF-16 comes as UTF-8."""
    check_file(path)
    data = path.read_bytes()
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        return data.decode("utf-16").encode()
    return data.removeprefix(b"\xef\xbb\xbf")


def beside(path: Path, name: str) -> Path:
    """A file that another one names, perhaps as Windows does."""
    return path.parent / name.replace("\\", "/")


def decode(text: bytes) -> str:
    """A name, from a format that does not state its encoding."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("latin-1")


def parse_xml(data: bytes) -> ElementTree.Element:
    try:
        root = ElementTree.fromstring(decode(data).lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"the file is cut short, or is not XML: {error}") from error
    level = [root]
    for _ in range(MAX_DEPTH):
        level = [child for element in level for child in element]
    if level:
        raise InputError(f"its XML elements lie more than {MAX_DEPTH} deep within each other")
    return root


def parse_numbers(text: bytes, what: str) -> Array:
    """Numbers with white space between them, Fortran's 1.0D+02 among them."""
    text = text.translate(bytes.maketrans(b"dD", b"ee")).strip()
    try:
        with warnings.catch_warnings(action="error"):  # older NumPy only warns, and stops reading
            return np.fromstring(text, sep=" ")
    except (ValueError, DeprecationWarning) as error:
        raise InputError(f"{what} holds text that is not a number") from error


def whole_numbers(numbers: Array, what: str) -> Indices:
    with np.errstate(invalid="ignore"):
        whole = numbers.astype(np.intp)
    if np.any(whole != numbers):
        raise InputError(f"{what} holds {numbers[whole != numbers][0]:g} where an integer is due")
    return whole


def check_count(found: int, expected: int, what: str) -> None:
    if found != expected:
        raise InputError(
            f"{what} has {found} entries where {expected} are due: the file is cut short or damaged"
        )


def require(package: str, purpose: str) -> ModuleType:
    """An optional package, or the command that installs it."""
    try:
        return import_module(package)
    except ImportError as error:
        name = package.partition(".")[0]
        raise InputError(f"{purpose} needs {name}; install it with: pip install {name}") from error
