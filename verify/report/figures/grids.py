"""A quantity against the size of its grids."""

import numpy as np

from verify.report.figures.axes import Axis, Entry, Plot
from verify.report.figures.canvas import shortened
from verify.report.page import Image
from verify.report.text import decimals
from verify.result.grids import GridStudy, Series


def grid_image(name: str, study: GridStudy, series: Series) -> Image:
    sizes, x_label = list(study.sizes), shortened(study.size, 50)
    if study.dimension:
        sizes, x_label = [h / sizes[-1] for h in sizes], "cell size h, relative to the finest"
    y_label = shortened(series.header, 40)
    draw = _error_plot if series.found.fitted_order is not None else _result_plot
    plot = draw(series, sizes, x_label, y_label)
    return plot.image(name, f"{y_label} against {x_label}: {series.found.convergence}.")


def _error_plot(series: Series, sizes: list[float], x_label: str, y_label: str) -> Plot:
    """Logarithmic, with the line that fits all the grids."""
    errors, slope = np.abs(series.values).clip(1e-100, 1e100), series.found.fitted_order or 0.0
    logs = np.log(errors).mean() + slope * (np.log(sizes) - np.log(sizes).mean())
    fitted = np.exp(logs.clip(-230, 230))
    y = Axis.around(y_label, [*errors, *fitted], True)
    plot = Plot("", Axis.around(x_label, sizes, True), y)
    plot.grid()
    plot.line([*map(plot.at, sizes, fitted)], "quiet dashed")
    plot.markers([*map(plot.at, sizes, errors)], 0, "c0 hollow")
    fit = Entry(f"slope {decimals(slope)}", "quiet", "dashed")
    plot.legend([Entry("grids", "c0", marker=0), fit])
    return plot


def _result_plot(series: Series, sizes: list[float], x_label: str, y_label: str) -> Plot:
    """From h = 0, with Richardson's curve through the finest grids and the GCI as an error bar."""
    found, finest = series.found, sizes[-1]
    bar = [found.finest + sign * (found.uncertainty or 0) for sign in (-1, 1)]
    x = Axis(x_label, -0.03 * sizes[0], 1.05 * sizes[0])
    plot = Plot("", x, Axis.around(y_label, [*series.values, *bar]))
    plot.grid()
    entries = [Entry("grids", "c0", marker=0)]
    if found.order is not None and found.extrapolated is not None:
        last = -3 if found.convergence == "monotone" else -2  # the coarsest grid on the curve
        h, reach = np.linspace(0, sizes[last], 40), series.values[last] - found.extrapolated
        curve = found.extrapolated + reach * (h / h[-1]) ** found.order
        plot.line([*map(plot.at, h, curve)], "quiet dashed")
        plot.markers([plot.at(0, found.extrapolated)], 3, "c1 hollow")
        entries.append(Entry(f"order {decimals(found.order)}", "quiet", "dashed"))
        entries.append(Entry("extrapolated", "c1", marker=3))
    if found.uncertainty:
        ends = [plot.at(finest, value) for value in bar]
        plot.lines([ends, *([end - 5, end + 5] for end in ends)], "c0 firm")
        entries.append(Entry("GCI", "c0", "firm"))
    plot.markers([*map(plot.at, sizes, series.values)], 0, "c0 hollow")
    plot.legend(entries)
    return plot
