"""Runs the commands of the manual and follows its links. docs/testing.md gives the conventions."""

import re
import shlex
import shutil
from pathlib import Path
from urllib.parse import unquote

import pytest
import support

PAGES = sorted([*support.SOURCE.glob("*.md"), *support.SOURCE.glob("docs/*.md")])
PIECE = re.compile(
    r"^ *<!-- before: (?P<before>.*?) -->$"
    r"|(?:^ *<!-- (?P<note>file|not run): (?P<value>[^\n]*?) -->\n+)?"
    r"^(?P<indent> *)```(?P<language>\w*)\n(?P<body>.*?)^ *```$",
    re.MULTILINE | re.DOTALL,
)


def script_of(text):
    """The page's commands, in order, as one shell script."""
    steps = []
    for piece in PIECE.finditer(text):
        if piece["before"]:
            steps.append(piece["before"])
            continue
        body = re.sub(f"(?m)^{piece['indent']}", "", piece["body"])
        if piece["note"] == "file":
            steps.append(f"printf %s {shlex.quote(body)} > {shlex.quote(piece['value'])}")
        elif piece["language"] == "sh" and not piece["note"]:
            steps.append(body)
    return "\n".join(steps)


def prose_of(page):
    return PIECE.sub("", page.read_text())


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ +(.*)$", prose_of(page))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links_of(page):
    """Each relative link or image of the page as (file, anchor)."""
    text = re.sub(r"`[^`\n]*`", "", prose_of(page))
    for target in re.findall(r"\]\(([^)\s]+)\)", text) + re.findall(r'src="([^"]+)"', text):
        if not re.match(r"\w+:", target):
            path, _, anchor = unquote(target).partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


def test_the_script_follows_the_page():
    page = (
        "<!-- before: one -->\n```sh\ntwo\n```\n<!-- not run: slow -->\n```sh\nno\n```\n"
        "```text\nno\n```\n<!-- file: f -->\n```c\nx\n```\n- item\n  ```sh\n  three\n  ```\n"
    )
    assert script_of(page).split() == ["one", "two", "printf", "%s", "'x", "'", ">", "f", "three"]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if script_of(page.read_text())], ids=lambda page: page.name
)
def test_commands_run(page):
    script = script_of(page.read_text())
    if "condnet-lmp" in script:
        support.need_program(support.CONDNET_LMP)
    shutil.copytree(support.EXAMPLES, "examples")
    Path("paraview_states").symlink_to(support.SOURCE / "paraview_states")
    Path("build").symlink_to(support.BUILD)
    path = f"{support.BUILD / 'bin'}:/usr/bin:{support.environment()['PATH']}"
    support.run("bash", "-ex", "-c", script, env={"PATH": path, **support.NO_LEAK_CHECK})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in links_of(page):
        assert path.exists(), f"{page.name} links to {path}"
        if anchor and path.suffix == ".md":
            assert anchor in anchors_of(path), f"{page.name} links to {path.name}#{anchor}"


def test_every_page_and_picture_is_linked():
    linked = {path for page in PAGES for path, _ in links_of(page)}
    wanted = {*support.SOURCE.glob("docs/*.md"), *support.SOURCE.glob("docs/images/*")}
    assert wanted - linked == set()
