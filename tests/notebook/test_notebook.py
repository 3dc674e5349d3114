"""The package in a real Jupyter kernel. scripts/check-wheel installs one, and runs these."""

from pathlib import Path

import nbformat
from jupyter_client.manager import start_new_kernel
from nbclient import NotebookClient

TOUR = Path(__file__).parents[2] / "examples" / "tour.ipynb"


def test_the_example_runs_and_shows_its_tables_plots_and_replay(tmp_path):
    notebook = nbformat.read(TOUR, as_version=4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    pages = [data["text/html"] for data in shown if "text/html" in data]
    assert sum("image/png" in data for data in shown) == 2
    assert len(pages) == 3
    assert "never finish" in pages[0]
    assert "if outnumbered" in pages[1]
    assert "under a policy, finished" in pages[2]


def test_progress_shows_until_the_kernel_is_interrupted():
    manager, client = start_new_kernel()

    def next_content(*kinds):
        while (message := client.get_iopub_msg(timeout=120))["msg_type"] not in kinds:
            pass
        return message["content"]

    try:
        client.execute("import ringmarch; ringmarch.run(trials=1e13)")
        while "trials/s" not in next_content("update_display_data")["data"]["text/plain"]:
            pass
        manager.interrupt_kernel()
        while next_content("update_display_data")["data"]["text/plain"] != "":
            pass
        assert next_content("error")["ename"] == "KeyboardInterrupt"
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
