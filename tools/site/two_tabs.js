// When another tab has saved a file, JupyterLab asks which version to keep, often while the reader
// types. Either answer discards some work, so its dialog ignores the keyboard until F2 is pressed.
const CONFLICT_DIALOG = '.jp-Dialog[aria-label^="File Changed"]';
const WHAT_IS_AT_STAKE = `<p>Another tab has saved this file.
  <b>Revert</b> discards this tab's changes, and <b>Overwrite</b> discards the other tab's.
  To keep both, <b>Cancel</b>, and copy what you need into the other tab.</p>
  <p>To choose by keyboard, press <b>F2</b> first.</p>`;
let lockedDialog = null;

function lock(dialog) {
  lockedDialog = dialog;
  const text = dialog.querySelector(".jp-Dialog-body");
  text.innerHTML = WHAT_IS_AT_STAKE;
  // The focus leaves Overwrite, for what a screen reader should say.
  text.tabIndex = -1;
  text.focus();
}

function ignoreKeyWhileLocked(event) {
  if (!lockedDialog?.isConnected) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  if (event.key === "F2") {
    lockedDialog.querySelector(".jp-Dialog-button.jp-mod-reject").focus();
    lockedDialog = null;
  }
}

addEventListener("keydown", ignoreKeyWhileLocked, { capture: true });
addEventListener("DOMContentLoaded", () => {
  new MutationObserver((changes) => {
    const added = changes.flatMap((change) => [...change.addedNodes]);
    added.filter((node) => node.matches?.(CONFLICT_DIALOG)).forEach(lock);
  }).observe(document.body, { childList: true });
});
