"""A plan as SVG: `a` on the outer ring, `b` on the inner one, and an arc for each move. Position 0 is at the top."""
import numpy as np

from ._abi import Doubles

OUTER, INNER = 140, 80
MOST_DRAWN = 400
STEPS = np.linspace(0, 1, 13)


def plan_as_svg(starts: Doubles, displacements: Doubles, masses: Doubles) -> str:
    """Starts and displacements are in turns."""
    shapes = [f'<circle r="{radius}" fill="none" stroke="#999"/>' for radius in (OUTER, INNER)]
    for move in np.argsort(-masses)[:MOST_DRAWN]:
        angles, radii = 2 * np.pi * (starts[move] + STEPS * displacements[move]), OUTER + STEPS * (INNER - OUTER)
        x, y, width = radii * np.sin(angles), -radii * np.cos(angles), 0.5 + 5 * np.sqrt(masses[move] / masses.max())
        width *= min(1, 30 / min(len(masses), MOST_DRAWN)) ** 0.5
        points = " ".join(f"{across:.1f},{down:.1f}" for across, down in zip(x, y))
        shapes.append(f'<polyline points="{points}" fill="none" stroke="#8889" stroke-width="{width:.1f}"/>')
        shapes += [f'<circle cx="{x[end]:.1f}" cy="{y[end]:.1f}" r="{width:.1f}" fill="{colour}"/>'
                   for end, colour in ((0, "#1f77b4"), (-1, "#ff7f0e"))]
    return ('<svg xmlns="http://www.w3.org/2000/svg" viewBox="-150 -150 300 300" width="300" height="300">'
            f'{"".join(shapes)}</svg>')
