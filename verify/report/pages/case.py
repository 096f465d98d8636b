"""A case's page, from its answer to its evidence."""

from urllib.parse import quote

from verify.report import page as p
from verify.report.figures.circuit import circuit_image
from verify.report.figures.field import field_images
from verify.report.figures.lines import line_image
from verify.report.figures.schematic import schematic_image
from verify.report.pages import answers, checks, parts, studies
from verify.report.pages.parts import bullets, joined, section
from verify.report.prose import prose
from verify.report.text import sentence
from verify.result import CaseResult


def case_page(case: CaseResult, created: str = "") -> p.Page:
    description = prose(case.description)
    headings = (i for i, block in enumerate(description) if isinstance(block, p.Heading))
    split = next(headings, len(description))
    pictures = _temperatures(case)
    opening = [pictures.pop(0)] if pictures else []
    blocks = [
        _identity(case),
        _verdict(case),
        *section("Answer", *answers.answer(case), *opening),
        *section("Problem", *description[:split], *_schematic(case), *answers.data(case)),
        *section("Results", *answers.quantities(case)),
        *section("Claims", *answers.claims(case)),
        *section("Errors of the shortcuts", *answers.shortcuts(case)),
        *section("Temperatures", *pictures, *_field_links(case)),
        *description[split:],
        *section("Thermal circuit", *_circuit(case)),
        *section("Convergence", *studies.convergence(case.studies)),
        *section("Energy balance", *checks.balances(case.balances)),
        *section("Checks of the exact solution", *checks.residuals(case.exact_checks)),
    ]
    return p.Page(case.id, case.title or case.id, blocks, parts.NAVIGATION, _footer(case, created))


def _identity(case: CaseResult) -> p.Block:
    solver = f"solver: {case.solver}" if case.studies else ""
    tags = f"tags: {', '.join(case.tags)}" if case.tags else ""
    return parts.remark(joined([p.Code(case.id), case.source, solver, tags], " · "))


def _verdict(case: CaseResult) -> p.Block:
    first, _, rest = case.reason.strip().partition("\n")
    headline = first if rest else sentence(first)
    blocks: list[p.Block] = [p.Paragraph([parts.verdict_badge(case.verdict), " ", headline])]
    if rest:
        blocks.append(p.Listing(rest))
    if case.diagnoses:
        blocks.append(p.Paragraph(p.Styled("strong", "Diagnosis")))
        blocks += bullets(map(sentence, case.diagnoses))
    blocks += [parts.remark(sentence(note)) for note in case.notes]
    blocks += studies.failures(case.studies)
    if case.verdict in ("error", "skipped") and not case.studies:
        blocks.append(p.Paragraph("Nothing was verified."))
    return p.Callout(blocks, parts.VERDICT_TONES[case.verdict])


def _schematic(case: CaseResult) -> list[p.Block]:
    return [p.Figure([schematic_image(case.sketch)])] if case.sketch else []


def _circuit(case: CaseResult) -> list[p.Block]:
    return [p.Figure([circuit_image(case.circuit)], case.circuit.note)] if case.circuit else []


def _temperatures(case: CaseResult) -> list[p.Block]:
    width = 440 if len(case.plots) == 1 else 340
    lines = [line_image(f"plot-{i}", plot, width) for i, plot in enumerate(case.plots, 1)]
    blocks: list[p.Block] = [p.Figure(lines)] if lines else []
    for i, field in enumerate(case.fields, 1):
        if images := field_images(f"field-{i}", field):
            blocks.append(p.Figure(images, field.title))
    return blocks


def _field_links(case: CaseResult) -> list[p.Block]:
    links = [p.Link(path.rpartition("/")[2], quote(path)) for path in case.field_files]
    return [parts.remark(["Fields, for ParaView or meshio: ", joined(links), "."])] if links else []


def _footer(case: CaseResult, created: str) -> p.Inline:
    origin: p.Inline = ["Defined in ", p.Code(case.file), "."] if case.file else ""
    warning = "A page that the index does not list is from an earlier run."
    return joined([origin, parts.run_stamp(created), warning], " ")
