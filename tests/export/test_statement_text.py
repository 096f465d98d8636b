"""A user's words stay words in problem.md."""

from markdown_it import MarkdownIt

from verify import FixedTemperature, Material, Model, Problem, Quantity, case, given, shapes
from verify.export.exporting import Request, export_case

LAYER = "a`<img src=x>`"


@case("marked")
def marked(label: str = given("a", "", "<b>free</b> | text")) -> Model:
    r"""Wall <img src=x> with *T* in it.

    <script>alert(1)</script> and **bold**, where $\operatorname{erf} x < 1$.

    ## Derivation
    """
    held = [FixedTemperature("left", 300), FixedTemperature("right", 310)]
    problem = Problem(shapes.wall({LAYER: 1, "b": 1}), Material(1), held)
    middle = Quantity("T_mid", "K", lambda s: s.temperature(1), "[a link](https://example.org)")
    return Model(problem, quantities=[middle])


def test_markup_in_names_and_descriptions_is_shown_and_not_obeyed(tmp_path):
    export_case(marked, Request(cells=(2, 4), changes={"label": "x\n\n<hr>"}), tmp_path)
    text = (tmp_path / "problem.md").read_text("utf-8")
    page = MarkdownIt().enable("table").render(text)
    assert [tag for tag in ("<img", "<script", "<b>", "<hr", "<a ", "<em>") if tag in page] == []
    for shown in [
        "<h1>Wall &lt;img src=x&gt; with *T* in it</h1>",
        "<h3><code>a`&lt;img src=x&gt;`</code></h3>",
        "<td>&lt;b&gt;free&lt;/b&gt; | text</td>",
        "<strong>bold</strong>",
        "<h3>Derivation</h3>",
    ]:
        assert shown in page
    assert r"\mathop{\mathrm{erf}}" in text
