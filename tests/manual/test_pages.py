"""The README and the manual are run, and held against the code."""

import dataclasses
import inspect
import re
import runpy
import shlex

import pytest
import yaml
from pages import DOCS, PAGES, blocks, text_of
from support import ROOT

import seirc
from seirc.cli import main

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


MILLIONS_OF_AGENTS_OR_FITS = ("README.md", "command-line.md", "fitting.md")
RUN_BY_THEIR_OWN_TESTS = ("tutorial.md", "recipes.md")


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.name in MILLIONS_OF_AGENTS_OR_FITS))
        for page in PAGES
        if blocks(page) and page.name not in RUN_BY_THEIR_OWN_TESTS
    ],
)
@pytest.mark.filterwarnings("error::UserWarning")
def test_the_examples_run(page, folder):
    """A page's Python shares its names. Of shell lines, those that install or time things are left out."""
    assert main(["examples", "-o", "examples" if page.name == "README.md" else "."]) == 0
    names = {}
    for language, code in blocks(page):
        if language == "python":
            exec(compile(code, str(page), "exec"), names)
        elif language == "yaml":
            (folder / "scenario.yaml").write_text(code, encoding="utf-8")
        else:
            for command in re.findall(r"(?:^|&& |/bin/)seirc ([^#\n]*)", code, re.MULTILINE):
                try:
                    status = main(shlex.split(command))
                except SystemExit as ending:
                    status = ending.code
                assert status == 0, command


def test_the_readme_starts_with_two_commands_that_each_make_their_environment():
    language, code = blocks(ROOT / "README.md")[0]
    demo, tests = code.splitlines()
    assert language == "sh" and demo.endswith("/seirc demo") and "/pytest " in tests
    assert all(command.startswith("python3 -m venv .venv && .venv/bin/pip install ") for command in (demo, tests))


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", text_of(page)):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(linked), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize(
    ("page", "model"),
    [("seir", seirc.SEIR), ("seirc", seirc.SEIRC), ("seirc-compact", seirc.SEIRCCompact), ("seirtti", seirc.SEIRTTI)],
)
def test_parameter_tables_are_current(page, model):
    text = text_of(DOCS / "models" / f"{page}.md")
    for name, about in model.describe().items():
        default = about.default if about.options else f"{about.default:.4g}"
        assert f"| `{name}` | {default} | {about.unit} | {about.range} | {about.meaning} |" in text


def test_the_interface_reference_is_complete():
    text = text_of(DOCS / "interface.md")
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
    assert not wanted - set(re.findall(r"\w+", text + text_of(DOCS / "models" / "seiar.md")))


def test_every_picture_is_on_a_page():
    shown = {name for page in PAGES for name in re.findall(r"images/([\w.-]+)\)", text_of(page))}
    assert shown == {picture.name for picture in (DOCS / "images").iterdir()}


def test_the_citation_is_of_this_version():
    assert yaml.safe_load(text_of(ROOT / "CITATION.cff"))["version"] == seirc.__version__


@pytest.mark.slow
def test_the_papers_figures_are_drawn(folder):
    runpy.run_path(str(ROOT / "scripts" / "paper_figures.py"))["main"](folder)
    assert len(list(folder.glob("figure-[2-7].png"))) == 6
