"""A thermal circuit, from left to right, or from top to bottom if it is long."""

from verify.report.figures.canvas import LINE, Canvas, circle, shortened, text_width, unit
from verify.report.page import Image
from verify.report.text import number, with_unit
from verify.result.sketch import Circuit, Node, Resistor

_MOST_IN_A_ROW = 4
_ZIGZAG = [-24, -20 - 6j, -12 + 6j, -4 - 6j, 4 + 6j, 12 - 6j, 20 + 6j, 24]


def circuit_image(circuit: Circuit) -> Image:
    canvas = Canvas()
    in_a_row = len(circuit.resistors) <= _MOST_IN_A_ROW
    widest = max((text_width(_resistance(r, circuit)) for r in circuit.resistors), default=0)
    step = max(widest + 30, 170) if in_a_row else 96j
    for i, resistor in enumerate(circuit.resistors):
        _resistor(canvas, circuit, resistor, (i + 0.5) * step, step)
    for i, node in enumerate(circuit.nodes):
        _node(canvas, circuit, node, i * step, in_a_row)
    nodes = ", ".join(f"{node.name} at {_temperature(node, circuit)}" for node in circuit.nodes)
    values = "; ".join(f"{r.name}: {_resistance(r, circuit)}" for r in circuit.resistors)
    return canvas.image("circuit", f"Thermal circuit through {nodes}. In series: {values}.")


def _resistor(canvas: Canvas, circuit: Circuit, r: Resistor, at: complex, step: complex) -> None:
    along, in_a_row = unit(step), step.imag == 0
    canvas.line([at - step / 2, *(at + along * z for z in _ZIGZAG), at + step / 2], "firm")
    arrow = at + (18j if in_a_row else -20)
    if r.flow:
        reach = along * (20 if r.flow > 0 else -20)
        canvas.arrow([arrow - reach, arrow + reach], "c1 firm")
    name, flow = shortened(r.name, 24), _heat(abs(r.flow), circuit)
    if in_a_row:
        canvas.text(at - 36j, name, "middle", "bold")
        canvas.note(at - 20j, _resistance(r, circuit), "middle")
        canvas.text(arrow + 14j, flow, "middle", "c1")
    else:
        canvas.text(at + 18 - 8j, name, style="bold")
        canvas.note(at + 18 + 8j, _resistance(r, circuit))
        canvas.text(arrow - 10, flow, "end", "c1")


def _node(canvas: Canvas, circuit: Circuit, node: Node, at: complex, in_a_row: bool) -> None:
    canvas.shapes([circle(at, 4, 16)], "solid")
    name, temperature = shortened(node.name, 24), _temperature(node, circuit)
    if in_a_row:
        canvas.line([at + 8j, at + 44j], "rule")
        canvas.text(at + 54j, name, "middle", "quiet")
        canvas.text(at + 1j * (54 + LINE), temperature, "middle", "bold")
    else:
        canvas.text(at + 18, f"{name}: {temperature}", style="c0 bold")
    if node.source is not None:
        away = -1j if in_a_row else -1
        ends = [at + 50 * away, at + 8 * away]
        canvas.arrow(ends if node.source >= 0 else ends[::-1], "c1 firm")
        label = f"{_heat(abs(node.source), circuit)} {'in' if node.source >= 0 else 'out'}"
        canvas.text(at + 60 * away, label, "middle" if in_a_row else "end", "c1 bold")


def _resistance(resistor: Resistor, circuit: Circuit) -> str:
    value = with_unit(number(resistor.resistance), circuit.resistance_unit)
    return f"{resistor.formula} = {value}"


def _temperature(node: Node, circuit: Circuit) -> str:
    return with_unit(number(node.temperature, 5), circuit.temperature_unit)


def _heat(rate: float, circuit: Circuit) -> str:
    return with_unit(number(rate, 5), circuit.heat_unit)
