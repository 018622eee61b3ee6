"""The README and the manual are run, and held against the code."""

import dataclasses
import inspect
import re
import runpy
import shlex

import pytest
from support import ROOT

import seirc
from seirc.cli import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def blocks(page):
    return re.findall(r"^```(python|sh|yaml)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


MILLIONS_OF_AGENTS_OR_FITS = ("README.md", "command-line.md", "fitting.md")


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.name in MILLIONS_OF_AGENTS_OR_FITS))
        for page in PAGES
        if blocks(page)
    ],
)
def test_the_examples_run(page, folder):
    """A page's Python shares its names. Of shell lines, those that install or time things are left out."""
    assert main(["examples", "-o", "."]) == 0
    names = {}
    for language, code in blocks(page):
        if language == "python":
            exec(compile(code, str(page), "exec"), names)
        elif language == "yaml":
            (folder / "scenario.yaml").write_text(code)
        else:
            for command in re.findall(r"(?:^|&& )seirc ([^#\n]*)", code, re.MULTILINE):
                try:
                    status = main(shlex.split(command))
                except SystemExit as ending:
                    status = ending.code
                assert status == 0, command


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize(
    ("page", "model"),
    [("seir", seirc.SEIR), ("seirc", seirc.SEIRC), ("seirc-compact", seirc.SEIRCCompact), ("seirtti", seirc.SEIRTTI)],
)
def test_parameter_tables_are_current(page, model):
    text = (ROOT / "docs" / "models" / f"{page}.md").read_text()
    for name, about in model.describe().items():
        default = about.default if about.options else f"{about.default:.4g}"
        assert f"| `{name}` | {default} | {about.unit} | {about.range} | {about.meaning} |" in text


def test_the_interface_reference_is_complete():
    text = (ROOT / "docs" / "interface.md").read_text()
    wanted = set()
    for module in (seirc, seirc.reference, seirc.seiar):
        for name in module.__all__:
            found = getattr(module, name)
            wanted.add(name)
            if inspect.isfunction(found):
                wanted |= set(inspect.signature(found).parameters)
            elif (
                inspect.isclass(found)
                and found.__module__.startswith("seirc.")
                and not issubclass(found, (Exception, tuple))
            ):
                is_model = issubclass(found, seirc.Model)
                fields = (
                    [field.name for field in dataclasses.fields(found)]
                    if dataclasses.is_dataclass(found) and not is_model
                    else []
                )
                wanted |= {
                    member
                    for member in (*dir(seirc.Model if is_model else found), *fields)
                    if not member.startswith("_")
                }
    assert not wanted - set(re.findall(r"\w+", text + (ROOT / "docs" / "models" / "seiar.md").read_text()))


@pytest.mark.slow
def test_the_papers_figures_are_drawn(folder):
    runpy.run_path(str(ROOT / "scripts" / "paper_figures.py"))["main"](folder)
    assert len(list(folder.glob("figure-[2-7].png"))) == 6
