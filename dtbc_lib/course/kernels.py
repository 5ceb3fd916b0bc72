"""Release 1.0's name for `cli.jupyter_kernels`."""

from .cli.jupyter_kernels import own_kernel, run_cell, running_kernel, socket_options

__all__ = ["own_kernel", "run_cell", "running_kernel", "socket_options"]
