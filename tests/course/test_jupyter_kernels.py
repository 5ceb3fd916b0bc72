"""Kernels that start side by side must not compete for TCP ports."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat
import pytest

from dtbc_lib.course.cli.jupyter_kernels import run_cell, running_kernel
from tests.paths import ROOT

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows kernels always use TCP")
USES = "import ipykernel; assert ipykernel.get_connection_info(unpack=True)['transport'] == '{}'"


def test_our_kernel_uses_socket_files_and_removes_them(tmp_path):
    with running_kernel(tmp_path) as client:
        assert run_cell(client, USES.format("ipc"), 60) == ([], "")
        socket = Path(f"{client.ip}-{client.shell_port}")
        assert socket.is_socket()
    assert not socket.exists()


def test_a_temporary_folder_too_deep_for_sockets_falls_back_to_tcp(tmp_path, monkeypatch):
    (deep := tmp_path / ("é" * 50)).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(deep))
    with running_kernel(tmp_path) as client:
        assert run_cell(client, USES.format("tcp"), 60) == ([], "")


def test_nbval_uses_socket_files(tmp_path):
    shutil.copy(ROOT / "conftest.py", tmp_path)
    cell = nbformat.v4.new_code_cell(USES.format("ipc"))
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "probe.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "1 passed" in result.stdout, result.stdout
