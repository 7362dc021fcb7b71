// The keys and the buttons.

// Moves to the next or the previous rule, counted from the one in hand or from the top of the window.
function stepRule(by) {
  const sections = all("section.rule").filter(isShown);
  const inHand = document.activeElement.closest("section.rule");
  let next;
  if (inHand && isInSight(inHand)) next = sections[sections.indexOf(inHand) + by];
  else if (by > 0) next = sections.find((section) => topOf(section) > SLACK);
  else next = sections.findLast((section) => topOf(section) < -SLACK);
  if (next) show(next);
}

// The card that the reader has last been on. A link leads far away from it, and `c` goes on from there.
let lastConflict = null;

for (const type of ["focusin", "click"]) {
  document.addEventListener(type, ({ target }) => {
    lastConflict = target.closest(".conflict") ?? lastConflict;
  }, true);
}

function nextConflict() {
  const cards = all(".conflict");
  if (cards.length === 0) return;
  const hasScrolledToOthers = cards.some(isInSight) && !(lastConflict && isInSight(lastConflict));
  const next = hasScrolledToOthers
    ? cards.find((card) => topOf(card) > SLACK)
    : cards[cards.indexOf(lastConflict) + 1];
  lastConflict = next ?? cards[0];
  goTo(`#${lastConflict.id}`);
}

function startSearch() {
  search.focus();
  search.select();
}

const keys = {
  "/": startSearch,
  j: () => stepRule(1),
  k: () => stepRule(-1),
  c: nextConflict,
  t: toggleTheme,
};

document.addEventListener("keydown", (event) => {
  const hasModifier = event.ctrlKey || event.metaKey || event.altKey;
  if (event.key === "Escape") {
    event.preventDefault();
    if (shownSearch !== "") leaveSearch();
    search.blur();
    remember();
  } else if (Object.hasOwn(keys, event.key) && !event.target.matches("input") && !hasModifier) {
    event.preventDefault();
    keys[event.key]();
  }
});

search.addEventListener("keydown", (event) => {
  const [best] = matches(shownSearch);
  if (!best) return;
  if (event.key === "Enter") {
    goTo(`#${best.section.id}`);
  } else if (event.key === "ArrowDown") {
    event.preventDefault();
    best.entry.firstChild.focus();
  }
});

byId("theme").addEventListener("click", toggleTheme);
byId("show-index").addEventListener("click", ({ target }) => {
  target.ariaExpanded = String(target.ariaExpanded !== "true");
});
