// Logs each text of a figure that runs into another, or out of its picture.
const found = [];
for (const figure of document.querySelectorAll("div[title]")) {
  const frame = figure.querySelector("svg").getBoundingClientRect();
  const texts = [...figure.querySelectorAll("text")].map((text) => [text, text.getBoundingClientRect()]);
  const shared = (a, b, low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]);
  texts.forEach(([text, box], i) => {
    const across = shared(box, frame, "left", "right"), down = shared(box, frame, "top", "bottom");
    if (box.width && (across < box.width - 0.5 || down < box.height - 0.5)) {
      found.push(`${figure.title}: '${text.textContent}' is cut off`);
    }
    for (const [other, beside] of texts.slice(0, i)) {
      // A line's box is about 4 px higher than its letters.
      if (shared(box, beside, "left", "right") > 0.5 && shared(box, beside, "top", "bottom") > 4) {
        found.push(`${figure.title}: '${text.textContent}' runs into '${other.textContent}'`);
      }
    }
  });
}
console.log(`FOUND ${JSON.stringify(found)} END`);
