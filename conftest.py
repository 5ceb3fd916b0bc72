"""Keep nbval's kernels off TCP ports, for which parallel workers would race."""


def pytest_configure(config):
    if not config.getoption("nbval", default=False):
        return
    import nbval.kernel
    from jupyter_client.manager import KernelManager

    from dtbc_lib.course.cli.jupyter_kernels import socket_options

    # nbval has no option for the transport.
    nbval.kernel.KernelManager = lambda **options: KernelManager(**socket_options(), **options)
