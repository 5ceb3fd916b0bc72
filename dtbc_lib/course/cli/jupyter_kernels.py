"""Run cells in a fresh kernel of this Python, with a time limit that always holds."""

import os
import queue
import secrets
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

# A socket's path may have 103 bytes on macOS, and Jupyter appends a number to ours.
LONGEST_SOCKET_PREFIX = 100


class KernelDied(TimeoutError):
    """No result will ever come."""


def socket_options() -> dict[str, str]:
    """Connect to a kernel through socket files, where the system has them.

    Jupyter picks free TCP ports before the kernel binds them, so a kernel that starts
    beside another sometimes loses a port to it, and dies.
    """
    prefix = os.path.join(tempfile.gettempdir(), f"dtbc-{secrets.token_hex(8)}")
    if os.name == "nt" or len(os.fsencode(prefix)) > LONGEST_SOCKET_PREFIX:
        return {}
    return {"transport": "ipc", "ip": prefix}


def own_kernel(**options: Any) -> KernelManager:
    """A manager that ignores installed kernels, one of which may be another 'python3'."""
    specs = KernelSpecManager(kernel_dirs=[])
    return KernelManager(
        kernel_name="python3", kernel_spec_manager=specs, **socket_options(), **options
    )


@contextmanager
def running_kernel(folder: Path) -> Iterator[Any]:
    manager = own_kernel()
    manager.start_kernel(cwd=str(folder), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    client = manager.client(parent=manager)  # which lets it see at once that the kernel died
    try:
        client.start_channels()
        client.wait_for_ready(timeout=120)
        yield client
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def run_cell(client: Any, source: str, timeout: float) -> tuple[list[dict[str, Any]], str]:
    """Return the metadata of what a cell displayed, and its error if it had one.

    Raises `TimeoutError` if the cell runs too long or its kernel dies.
    """
    deadline = time.monotonic() + timeout
    request = client.execute(source, allow_stdin=False, stop_on_error=False)
    displayed = []
    for message in _answers(client, client.get_iopub_msg, request, deadline):
        if message["msg_type"] == "display_data":
            displayed.append(message["content"]["metadata"])
        elif message["content"].get("execution_state") == "idle":
            break
    reply = next(_answers(client, client.get_shell_msg, request, deadline))["content"]
    return displayed, f"{reply['ename']}: {reply['evalue']}" if "ename" in reply else ""


def _answers(client: Any, receive: Any, request: str, deadline: float) -> Iterator[Any]:
    """The messages on one channel that answer a request."""
    while time.monotonic() < deadline:
        try:
            message = receive(timeout=0.2)
        except queue.Empty:
            if not client.is_alive():
                raise KernelDied from None
            continue
        if message["parent_header"].get("msg_id") == request:
            yield message
    raise TimeoutError
