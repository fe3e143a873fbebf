// This expression lists the faults of the page's layout, for Page.LayoutFaults.
(() => {
  const faults = new Set();
  const root = document.documentElement;
  if (root.scrollWidth > root.clientWidth) {
    faults.add(`the page is ${root.scrollWidth} px wide, on ${root.clientWidth} px`);
  }
  for (const box of document.body.querySelectorAll(":not(input, svg *)")) {
    const hides = getComputedStyle(box).overflowY !== "visible";
    const tooWide = box.clientWidth > 0 && box.scrollWidth > box.clientWidth + 1;
    if (box.checkVisibility() && (tooWide || (hides && box.scrollHeight > box.clientHeight + 1))) {
      faults.add(`<${box.localName} class="${box.getAttribute("class") ?? ""}"> does not hold its content`);
    }
  }
  // A longer run of letters, such as a hash, may have to be split to fit a phone.
  const longestWord = 30;
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const range = document.createRange();
  while (texts.nextNode()) {
    for (const word of texts.currentNode.data.matchAll(/[\p{L}\p{N}_]{2,}/gu)) {
      range.setStart(texts.currentNode, word.index);
      range.setEnd(texts.currentNode, word.index + word[0].length);
      if (word[0].length <= longestWord && range.getClientRects().length > 1) {
        faults.add(`the word "${word[0]}" is split between lines`);
      }
    }
  }
  return [...faults];
})();
