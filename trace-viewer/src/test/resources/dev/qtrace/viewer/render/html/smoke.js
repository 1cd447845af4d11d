// Appended to a page by PageInFirefoxIT. It uses each part once, and prints what it sees.
const say = (name, value) => console.log(`<seen>${name}=${String(value).replace(/\s+/g, " ")}</seen>`);
const one = (selector) => document.querySelector(selector);
const until = async (state) => {
  while (!state()) {
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
};
addEventListener("error", (event) => say("error", event.message));

try {
  await until(() => document.body.dataset.state);
  say("state", document.body.dataset.state);
  say("finding", one(".finding strong").textContent);
  say("culprit", one(".node.bottleneck .name").textContent);

  const plot = one("#plot");
  const row = [...document.querySelectorAll(".thread-label")].find((label) => label.textContent === "parser-1");
  const copy = new OffscreenCanvas(1, 1).getContext("2d");
  const y = row.getBoundingClientRect().bottom - plot.getBoundingClientRect().top - 5;
  copy.drawImage(plot, -Math.round(plot.width * 0.51), -Math.round(y));
  const painted = `rgb(${copy.getImageData(0, 0, 1, 1).data.slice(0, 3).join(", ")})`;
  say("painted", painted === getComputedStyle(one("#legend .swatch.full")).backgroundColor);

  one(".chain .root").click();
  say("stack", one(".chain-stack .innermost").textContent);
  await until(() => location.hash.includes("node="));

  document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "n", bubbles: true }));
  say("selected", one("#details strong").textContent);
  await until(() => location.hash.includes("selected="));
  history.back();
  await until(() => !one("#details .close"));
  say("back", location.hash);
} catch (failure) {
  say("error", failure);
}
console.log("<end>");
