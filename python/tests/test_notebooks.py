import ast
import doctest
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import nbclient
import nbformat
import popscope
import pytest
from jupyter_lab import notebook_with, run_cell
from playwright.sync_api import expect

PACKAGE = Path(__file__).parent.parent


@pytest.mark.parametrize("name", ["circuit", "decoding", "compass"])
def test_a_notebook_runs_without_a_warning_and_shows_a_picture(name):
    notebook = nbformat.read(PACKAGE / "notebooks" / f"{name}.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=".", timeout=600)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output.text for output in outputs if "Warning" in output.get("text", "")]
    assert any("image/png" in output.get("data", {}) for output in outputs)


def test_the_examples_in_the_docstrings_hold():
    for own in [popscope, popscope.Run, popscope.sweep, popscope.fit, popscope.decode]:
        names = vars(popscope) | {"np": sys.modules["numpy"]}
        example = doctest.DocTestParser().get_doctest(own.__doc__, names, own.__name__, None, 0)
        outcome = doctest.DocTestRunner().run(example)
        assert outcome.attempted and not outcome.failed


def test_the_examples_in_the_manual_run():
    manual = (PACKAGE.parent / "docs/python.md").read_text(encoding="utf-8")
    blocks = re.findall(r"^```python\n(.*?)^```", manual, re.MULTILINE | re.DOTALL)
    assert blocks
    subprocess.run([sys.executable, "-c", "\n".join(blocks)], check=True)


def test_numpy_is_all_that_it_needs():
    assert [own for own in metadata.requires("popscope") if "extra" not in own] == ["numpy>=1.23"]
    script = "import sys, popscope; popscope.Run('attractor').figure(); print({*sys.modules})"
    loaded = ast.literal_eval(subprocess.check_output([sys.executable, "-c", script], text=True))
    assert not loaded & {"pandas", "pynapple", "anywidget", "IPython", "dask", "typing_extensions"}


def test_a_widget_outlives_a_change_that_is_refused_or_takes_its_figure_away():
    run = popscope.Run("attractor")
    widget = run.widget("eta", "space", figures="profile")
    widget._answer(widget, {"id": 1, "changes": {"eta": 7}}, [])
    assert "eta must be a number" in widget.frame["error"]
    widget._answer(widget, {"id": 2, "changes": {"space": "sphere"}}, [])
    assert widget.frame["values"]["space"] == "sphere"
    widget._answer(widget, {"id": 3, "changes": {"space": "ring", "eta": 0.5}}, [])
    assert (widget.frame["error"], run.params["eta"]) == ("", 0.5)


def test_in_jupyterlab_a_dragged_slider_changes_the_run_and_its_figure(tmp_path):
    cells = [
        "import popscope\nrun = popscope.Run('attractor')\nrun.widget('azimuth', 'eta', figures='profile')",
        "bump = run.populations['bump']\nrun.params['azimuth'], float(bump.preferred[bump.rates.argmax()]), run.time",
        "run.set(eta=0.75)",
    ]
    with notebook_with(cells, tmp_path) as page:
        widget = run_cell(page, 0)
        slider, image = widget.get_by_role("slider", name="azimuth"), widget.locator("img")
        expect(image).to_have_js_property("naturalWidth", 640)
        before = image.screenshot()

        box = slider.bounding_box()
        page.mouse.move(box["x"] + 0.625 * box["width"], box["y"] + box["height"] / 2)
        page.mouse.down()
        page.mouse.move(box["x"] + 0.3 * box["width"], box["y"] + box["height"] / 2, steps=10)
        page.mouse.up()
        dragged = float(widget.get_by_label("value of azimuth").input_value())
        assert -90 < dragged < -60

        widget.get_by_role("button", name="Play").click()
        expect(widget.locator(".popscope-time")).to_have_text(re.compile(r"t = [2-9]"))
        widget.get_by_role("button", name="Pause").click()
        expect(widget.get_by_role("button", name="Play")).to_be_visible()
        assert image.screenshot() != before
        azimuth, peak, seconds = ast.literal_eval(run_cell(page, 1).locator("pre").inner_text())
        assert (azimuth, peak) == (dragged, pytest.approx(dragged, abs=2)) and seconds >= 2

        run_cell(page, 2)
        expect(widget.get_by_label("value of eta")).to_have_value("0.75")
