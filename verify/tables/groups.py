"""Headers that span several columns, as in tables of errors and their rates."""

from collections import Counter

from verify.tables.numerals import is_blank, looks_numeric


def with_rates(headers: list[str], first_row: list[str]) -> list[str]:
    """deal.II heads an error and its rates with one name. The rates start with a dash."""
    if is_blank(first_row[0]) or sum(not is_blank(cell) for cell in first_row) != len(headers):
        return headers
    names, spread = iter(headers), []
    for cell in first_row:
        if not is_blank(cell):
            name = next(names)
        spread.append(f"{name} rate" if is_blank(cell) else name)
    return spread


def under_groups(headers: list[str], groups: list[str]) -> list[str]:
    """A merged cell has its text in the first of the columns that it spans."""
    is_title = not any(groups[1:])
    if is_title or len(groups) != len(headers) or any(map(looks_numeric, groups)):
        return headers
    joined, group, repeated = [], "", _repeated(headers)
    for header, above in zip(headers, groups, strict=True):
        group = above or group
        joined.append(f"{group} {header}".strip() if header in repeated else header or above)
    return joined


def under_aligned_groups(headers: list[str], groups: list[str]) -> list[str]:
    """Without delimiters, a name that comes once for each group belongs to each in turn."""
    turns = {
        name: iter(groups) for name in _repeated(headers) if headers.count(name) == len(groups)
    }
    return [f"{next(turns[name])} {name}" if name in turns else name for name in headers]


def _repeated(headers: list[str]) -> set[str]:
    return {header for header, count in Counter(headers).items() if header and count > 1}
