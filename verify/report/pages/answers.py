"""What a case was given, and what it found: data, quantities, claims and shortcuts."""

from verify.report import page as p
from verify.report.conformity import published_finding
from verify.report.pages import parts
from verify.report.pages.parts import bullets, check_badge, left, remark, right, table
from verify.report.summary import DIGITS, main_quantity
from verify.report.text import number, percent, scientific, sentence, with_unit
from verify.result import CaseResult, ClaimFinding, ParameterValue, QuantityValue, ShortcutError


def answer(case: CaseResult) -> list[p.Block]:
    """The main quantity, in a sentence."""
    if (name := main_quantity(case)) is None:
        return []
    q = case.quantities[name]
    exact, numeric = (with_unit(number(value, DIGITS), q.unit) for value in (q.exact, q.numeric))
    basis = "extrapolated from the meshes" if q.basis == "extrapolated" else "by the exact solution"
    words: list[p.Inline] = [p.Code(name), f" ({q.about})" if q.about else "", " is "]
    words += [p.Styled("strong", exact), f", {basis}. The numerical solution gives {numeric}."]
    if q.key:
        words += [f" The key prints {q.key.text}: ", parts.key_badge(q.key.status)]
    if q.published:
        words.append(f" The published value is {number(q.published.value, DIGITS)}.")
    return [p.Paragraph(words)]


def data(case: CaseResult) -> list[p.Block]:
    if not case.parameters:
        return []
    columns = [*left("Parameter"), *right("Value"), *left("Unit", "Origin")]
    has_origins = case.source or any(_origin(v) != "given" for v in case.parameters.values())
    rows: list[list[p.Inline]] = [
        [
            [p.Code(name), " ", p.Styled("small", given.about)],
            _value(given.value),
            given.unit,
            _origin(given) if has_origins else "",
        ]
        for name, given in case.parameters.items()
    ]
    blocks: list[p.Block] = [table(columns, rows)]
    if any(given.origin == "assumed" for given in case.parameters.values()):
        blocks.append(remark("Assumed data was chosen for this case: its source gives no value."))
    return blocks


def _value(value: float | str) -> str:
    return value if isinstance(value, str) else number(value, DIGITS)


def _origin(given: ParameterValue) -> p.Inline:
    if given.default is None or given.default == given.value:
        return p.Styled("em", "assumed") if given.origin == "assumed" else "given"
    return [p.Badge("changed", "warning"), f" from the {given.origin} {_value(given.default)}"]


def quantities(case: CaseResult) -> list[p.Block]:
    values = case.quantities.values()
    is_extrapolated = [q.basis == "extrapolated" for q in values]
    columns = [
        *left("Quantity", "Unit"),
        *right("Extrapolated" if all(is_extrapolated) else "Exact", "Numerical", "Key"),
        *left("Key's status"),
        *right("Published", "Relative error", "Tolerance"),
    ]
    rows = [_quantity(name, q, all(is_extrapolated)) for name, q in case.quantities.items()]
    blocks: list[p.Block] = [table(columns, rows)] if rows else []
    if any(is_extrapolated):
        text = "An extrapolated value has no closed form: it is the limit that the meshes approach."
        blocks.append(remark(text))
    if any(q.basis == "formula" for q in values):
        blocks.append(remark("A formula is a definition, and has no numerical counterpart."))
    limits = {name: q.published for name, q in case.quantities.items() if q.published}
    if own := [name for name, value in limits.items() if value.is_own_limit]:
        which = "" if len(own) == len(limits) else f" of {', '.join(own)}"
        text = f"The limits on the published values{which} are our own, not the source's."
        blocks.append(remark(text))
    off = [(name, text) for name, q in case.quantities.items() if (text := published_finding(q))]
    if off:
        findings: list[p.Inline] = [[p.Code(name), f": {text}"] for name, text in off]
        blocks += [p.Heading("On the published values", 3), *bullets(findings)]
    if notes := [*_key_findings(case), *map(sentence, case.key_notes)]:
        blocks += [p.Heading("On the printed key", 3), *bullets(notes)]
    return blocks


def _quantity(name: str, q: QuantityValue, column_tells_basis: bool) -> list[p.Inline]:
    is_marked = q.basis == "extrapolated" and not column_tells_basis
    exact, error = number(q.exact, DIGITS), scientific(q.error)
    is_wrong = q.error is not None and q.tolerance is not None and not abs(q.error) <= q.tolerance
    return [
        [p.Code(name), p.Detail(q.about)],
        q.unit,
        [exact, p.Detail("extrapolated")] if is_marked else exact,
        p.Styled("small", "formula") if q.basis == "formula" else number(q.numeric, DIGITS),
        q.key.text if q.key else "",
        parts.key_badge(q.key.status) if q.key else "",
        published(q),
        p.Badge(error, "bad") if is_wrong else error,
        scientific(q.tolerance),
    ]


def published(q: QuantityValue) -> p.Inline:
    if q.published is None:
        return ""
    band = f"{number(q.published.target, DIGITS)} ± {number(q.published.tolerance, 2)} "
    shown: list[p.Inline] = [band, check_badge(q.published.holds, "met", "missed")]
    if q.published.recomputed is not None:
        shown.append(p.Detail(f"recomputed; published as {number(q.published.value, DIGITS)}"))
    return shown


def _key_findings(case: CaseResult) -> list[p.Inline]:
    findings: list[p.Inline] = []
    for name, q in case.quantities.items():
        if q.key and (q.key.note or q.key.status == "differs"):
            text = f"is {with_unit(number(q.exact, 6), q.unit)}; the key prints {q.key.text}"
            if q.key.replayed is not None:
                text += f", and its own working gives {number(q.key.replayed, 6)}"
            findings.append([p.Code(name), f" {text}. {sentence(q.key.note)}"])
    return findings


def claims(case: CaseResult) -> list[p.Block]:
    rows: list[list[p.Inline]] = [
        [
            check_badge(claim.holds),
            [sentence(claim.text), p.Detail(sentence(claim.evidence))],
            _sides(claim),
        ]
        for claim in case.claims
    ]
    return [table(left("Finding", "Claim", "Checked on"), rows)] if rows else []


def _sides(claim: ClaimFinding) -> p.Inline:
    sides = {"exact": claim.exact, "numerical": claim.numeric}
    checked = {side: holds for side, holds in sides.items() if holds is not None}
    return parts.joined(
        s if holds else p.Badge(f"{s}: fails", "bad") for s, holds in checked.items()
    )


def shortcuts(case: CaseResult) -> list[p.Block]:
    if not case.shortcuts:
        return []
    columns = [
        *left("Shortcut", "Quantity", "Unit"),
        *right("Estimate", "Reference", "Error"),
        *left("Rule of thumb"),
    ]
    note = "The reference is the full solution."
    if any(s.unit in ("K", "°C") for s in case.shortcuts):
        note += " The error of a temperature is a share of the problem's temperature range."
    return [table(columns, map(_shortcut, case.shortcuts)), remark(note)]


def _shortcut(s: ShortcutError) -> list[p.Inline]:
    rule = p.Badge("met", "good") if s.criterion_met else p.Badge("not met", "warning")
    return [
        s.name,
        p.Code(s.quantity),
        s.unit,
        number(s.estimate, 6),
        number(s.reference, 6),
        p.Styled("strong", percent(s.relative_error)),
        [rule, p.Detail(f"{s.criterion}; here {number(s.criterion_value, 3)}")],
    ]
