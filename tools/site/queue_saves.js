// A save that overlaps an autosave takes it for someone else's, and asks whether to overwrite.
// Make the saves of each open file take turns.
const queued = new WeakSet();

setInterval(() => {
  const file = window.jupyterapp?.shell.currentWidget?.context;
  if (!file?.save || queued.has(file)) return;
  queued.add(file);
  const save = file.save.bind(file);
  let latest = Promise.resolve();
  file.save = () => (latest = latest.then(save, save));
}, 500);
