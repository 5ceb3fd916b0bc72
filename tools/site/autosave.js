// Save each open file soon after it changes, since closing a tab must not cost an answer.
// JupyterLab's own autosave is off. It goes on while a dialog asks about the last save, so that
// cancelling only brings the question back, and it takes a slow reply for a slow disk.
const AUTOSAVE_INTERVAL = 2000; // milliseconds
const autosaved = new WeakSet();

// No event tells a script like this one when a file is opened.
setInterval(() => {
  const file = window.jupyterapp?.shell.currentWidget?.context;
  if (!file?.save || autosaved.has(file)) return;
  autosaved.add(file);
  keepEditsMadeDuringSaves(file);
  makeSavesTakeTurns(file);
  autosave(file);
}, 500);

// JupyterLab calls a file saved when the write ends, even if it was edited meanwhile.
function keepEditsMadeDuringSaves(file) {
  const save = file.save.bind(file);
  const revert = file.revert.bind(file);
  let edited = false;
  file.model.contentChanged.connect(() => (edited = true));
  file.save = async () => {
    edited = false;
    await save();
    if (edited) file.model.dirty = true;
  };
  // A save may end in loading another tab's version, which is no edit.
  file.revert = async () => {
    await revert();
    edited = false;
  };
}

// A save that overlaps another takes it for someone else's, and asks whether to overwrite.
function makeSavesTakeTurns(file) {
  const save = file.save;
  let latest = Promise.resolve();
  file.save = () => (latest = latest.then(save, save));
}

// A save that fails or is cancelled is tried again only after the next edit.
async function autosave(file) {
  let resume;
  const nextEdit = () => new Promise((resolve) => (resume = resolve));
  file.model.contentChanged.connect(() => resume?.());
  while (!file.isDisposed) {
    if (file.model.dirty && file.canSave) await file.save().catch(nextEdit);
    await new Promise((resolve) => setTimeout(resolve, AUTOSAVE_INTERVAL));
  }
}
