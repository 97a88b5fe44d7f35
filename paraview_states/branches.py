"""Builds branches.pvsm: each kind of branch in a colour of its own."""

from typing import Any

import scene

# The values of `kind`.
KINDS = [
    (0, "contact", scene.ORANGE),
    (1, "bond", scene.BLUE),
    (2, "to a wall", scene.GREEN),
    (3, "in a fibre", scene.PURPLE),
    (4, "in the fluid", scene.SKY),
    (5, "radiation", scene.VERMILION),
]


def make_view(prefix: str) -> Any:
    view = scene.render_view()
    display = scene.show_tubes(prefix, view, "kind", scene.categories("kind", KINDS))
    scene.category_legend(display, view)
    return view


if __name__ == "__main__":
    scene.save_view("branches", make_view)
