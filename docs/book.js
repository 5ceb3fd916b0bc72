// The book's sliders, and the sign on a formula that is cut off.
"use strict";

// Each position has a picture, drawn when the book was built.
class Slider {
  constructor(element) {
    this.frames = element.dataset.frames;
    this.inputs = [...element.querySelectorAll("input")];
    this.image = element.querySelector("img");
    this.complaint = element.querySelector("[role=alert]");
    this.button = element.querySelector("button");
    this.requests = 0;
    this.shown = 0;
    this.run = null;
    for (const input of this.inputs) {
      input.addEventListener("input", () => {
        this.pause();
        this.show(input);
      });
    }
    this.button?.addEventListener("click", () => (this.run ? this.pause() : this.play()));
  }

  // The picture's address if the input `moved` were at `position`.
  address(moved, position) {
    const positions = this.inputs.map((input) => (input === moved ? position : input.value));
    return `${[this.frames, ...positions].join("-")}.webp`;
  }

  // Resolves to whether the picture could be loaded.
  async show(moved) {
    const position = moved.valueAsNumber;
    const label = JSON.parse(moved.dataset.labels)[position];
    moved.setAttribute("aria-valuetext", label);
    moved.nextElementSibling.textContent = label;

    const request = ++this.requests;
    const address = this.address(moved, position);
    const loaded = await load(address);
    // On a slow line, an earlier picture may arrive after a later one.
    if (request > this.shown) {
      this.shown = request;
      if (loaded) this.image.src = address;
      this.image.classList.toggle("stale", !loaded);
      this.complaint.textContent = loaded ? "" : "The picture for this position did not load.";
    }
    for (const next of [position - 1, position + 1, position + 2]) {
      if (next >= 0 && next <= Number(moved.max)) load(this.address(moved, next));
    }
    return loaded;
  }

  async play() {
    const [input] = this.inputs;
    const run = (this.run = Symbol());
    this.button.textContent = "Pause";
    let position = input.value === input.max ? 0 : input.valueAsNumber + 1;
    while (this.run === run) {
      input.value = position++;
      const [loaded] = await Promise.all([this.show(input), wait(this.button.dataset.frameTime)]);
      if (this.run === run && (!loaded || input.value === input.max)) this.pause();
    }
  }

  pause() {
    this.run = null;
    if (this.button) this.button.textContent = "Play";
  }
}

function load(address) {
  return new Promise((resolve) => {
    const picture = new Image();
    picture.onload = () => resolve(true);
    picture.onerror = () => resolve(false);
    picture.src = address;
  });
}

function wait(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, Number(milliseconds)));
}

document.querySelectorAll(".slider[data-frames]").forEach((element) => new Slider(element));

// A phone hides its scroll bars, and the visible part of a formula may look complete.
function markIfCutOff(box) {
  const formula = box.querySelector("mjx-container");
  if (!formula) return;
  const hiddenWidth = formula.getBoundingClientRect().right - box.getBoundingClientRect().right;
  box.classList.toggle("cut-off", hiddenWidth > 1);
}

// A box changes its size when MathJax draws it, when it is unfolded, and when the phone is turned.
const resizes = new ResizeObserver((changes) => {
  for (const change of changes) markIfCutOff(change.target);
});
for (const box of document.querySelectorAll(".math")) {
  resizes.observe(box);
  box.addEventListener("scroll", () => markIfCutOff(box));
}
