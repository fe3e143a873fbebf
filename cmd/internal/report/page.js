"use strict";
const form = document.getElementById("filter");
const cameras = [...document.querySelectorAll("[data-search]")].map((row) => ({
  id: row.dataset.camera,
  findings: row.dataset.findings.split(" "),
  text: row.dataset.search.toLowerCase(),
}));

function filter() {
  const finding = form.elements.finding.value;
  const words = form.elements.text.value.toLowerCase().split(/\s+/);
  const shown = new Set(
    cameras
      .filter((c) => (!finding || c.findings.includes(finding)) && words.every((word) => c.text.includes(word)))
      .map((c) => c.id),
  );
  for (const part of document.querySelectorAll("[data-camera]")) {
    part.hidden = !shown.has(part.dataset.camera);
  }
  for (const group of document.querySelectorAll("[data-group]")) {
    group.hidden = !group.querySelector("[data-camera]:not([hidden])");
  }
  form.elements.count.value = shown.size < cameras.length ? `Filtered: ${shown.size} of ${cameras.length} cameras` : "";
}

form.addEventListener("input", filter);
form.addEventListener("submit", (event) => event.preventDefault());
filter();
