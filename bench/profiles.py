"""Performance profiles (Dolan and More, 2002) as SVG: for each solver, the share of the models
that it solves within a factor of the cheapest solver's cost."""

import math
from xml.sax.saxutils import escape

from runs import Runs

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00")
DASHES = ("none", "7 3", "2 3", "9 3 2 3", "4 4")
WIDTH, HEIGHT, LEFT, TOP, PANEL = 330, 220, 50, 56, 400


def cost_ratios(runs: Runs, solved: dict[str, set[str]], cost: str) -> dict[str, list[float]]:
    def cost_of(solver: str, model: str) -> float:
        return max(float(getattr(runs[solver][model], cost)), 1e-9)

    def least(model: str) -> float:
        return min(cost_of(solver, model) for solver in runs if model in solved[solver])

    return {solver: sorted(cost_of(solver, model) / least(model) for model in solved[solver])
            for solver in runs}


def label(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{escape(words)}</text>'


def panel(ratios: dict[str, list[float]], models: int, caption: str) -> list[str]:
    largest = max((ratio for values in ratios.values() for ratio in values), default=1.0)
    decades = min(4, max(1, math.ceil(math.log10(largest))))
    parts = [label(WIDTH / 2, HEIGHT + 36, f"{caption}, as a multiple of the best solver's")]
    for decade in range(decades + 1):
        x = WIDTH * decade / decades
        parts += [f'<path d="M{x:.0f} 0V{HEIGHT}" stroke="#ddd"/>',
                  label(x, HEIGHT + 16, f"{10**decade:,}")]
    for percent in range(0, 101, 25):
        y = HEIGHT * (1 - percent / 100)
        parts += [f'<path d="M0 {y:.0f}H{WIDTH}" stroke="#ddd"/>',
                  label(-6, y + 4, f"{percent}%", "end")]
    for k, values in enumerate(ratios.values()):
        steps = "".join(
            f"H{WIDTH * math.log10(ratio) / decades:.1f}V{HEIGHT * (1 - (i + 1) / models):.1f}"
            for i, ratio in enumerate(values) if ratio <= 10**decades)
        parts.append(f'<path d="M0 {HEIGHT}{steps}H{WIDTH}" {stroke(k)}/>')
    return parts


def stroke(k: int) -> str:
    return (f'fill="none" stroke-width="2" stroke="{COLOURS[k % len(COLOURS)]}" '
            f'stroke-dasharray="{DASHES[k % len(DASHES)]}"')


def draw(title: str, runs: Runs, solved: dict[str, set[str]]) -> str:
    models = len(next(iter(runs.values())))
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {2 * PANEL + 10} 330" '
             'font-family="sans-serif" font-size="12">',
             '<rect width="100%" height="100%" fill="white"/>',
             label(LEFT, 18, f"{title}: share of {models} models solved", "start")]
    for k, solver in enumerate(runs):
        parts += [f'<path d="M{LEFT + 170 * k} 36h30" {stroke(k)}/>',
                  label(LEFT + 170 * k + 36, 40, solver, "start")]
    for k, (cost, caption) in enumerate((("points", "Evaluations"), ("own", "Own time"))):
        parts += [f'<g transform="translate({LEFT + PANEL * k} {TOP})">',
                  *panel(cost_ratios(runs, solved, cost), models, caption), "</g>"]
    return "\n".join([*parts, "</svg>", ""])
