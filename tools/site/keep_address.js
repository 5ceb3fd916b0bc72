// JupyterLite drops ?path= from the address and restores no tabs, so a reload would show an
// empty launcher. Keep the open notebook in the address; no event tells when it is dropped.
setInterval(() => {
  const path = window.jupyterapp?.shell.currentWidget?.context?.path;
  const address = new URL(location.href);
  if (path && address.searchParams.get("path") !== path) {
    address.searchParams.set("path", path);
    history.replaceState(history.state, "", address);
  }
}, 500);
