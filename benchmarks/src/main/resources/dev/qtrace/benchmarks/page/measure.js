// Appended to a page by PageSpeed. It times the opening, then pans as a trackpad does and times each frame.
const FRAMES = 120;

/** @returns {Promise<number>} */
const nextFrame = () => new Promise((resolve) => requestAnimationFrame(() => resolve(performance.now())));

/** @param {string} name */
async function pan(name) {
  /** @type {number[]} */
  const times = [];
  let previous = await nextFrame();
  for (let frame = 0; frame < FRAMES; frame++) {
    const deltaX = frame % 40 < 20 ? 6 : -6;
    document.getElementById("plot")?.dispatchEvent(new WheelEvent("wheel", { deltaX, cancelable: true }));
    const now = await nextFrame();
    times.push(now - previous);
    previous = now;
  }
  times.sort((first, second) => first - second);
  const at = (/** @type {number} */ share) => times[Math.floor(FRAMES * share)].toFixed(0);
  console.log(`<figure>${name}: ${at(0.5)} ms a frame, 95th percentile ${at(0.95)} ms</figure>`);
}

/** @param {number} times */
function zoomIn(times) {
  for (let click = 0; click < times; click++) {
    document.getElementById("zoom-in")?.click();
  }
}

while (!document.body.dataset.state) {
  await nextFrame();
}
await nextFrame();
const opened = await nextFrame();
if (document.body.dataset.state === "ready") {
  console.log(`<figure>opening, until the first full paint: ${(opened / 1000).toFixed(2)} s</figure>`);
  document.getElementById("timeline")?.scrollIntoView();
  // Half way down the rows are threads, which cost the most to paint.
  document.getElementById("scroller")?.scrollTo(0, 500);
  zoomIn(1);
  await pan("panning with half the trace in view");
  zoomIn(7);
  await pan("panning with 1/256 of it in view");
}
console.log(`<end>${document.body.dataset.state}</end>`);

export {};
