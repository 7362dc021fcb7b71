// Links, Back, Forward and reload. Each entry of the browser's history holds the whole view: the
// search, the open panels and the place. The browser's own memory of the place fails on this page, as
// the search hides rules and as those out of sight have guessed heights.

history.scrollRestoration = "manual";

// A panel is known by the part that holds it, and by its number there.
const holderOf = (panel) => panel.parentElement.closest("[id]");

function currentView() {
  const panels = all("details[open]").map((panel) => {
    const holder = holderOf(panel);
    return { id: holder.id, number: all("details", holder).indexOf(panel) };
  });
  return { search: search.value, panels, state: byId("state-number")?.valueAsNumber, place: currentPlace() };
}

function restore(view) {
  setSearch(view.search);
  for (const { id, number } of view.panels) {
    const panel = byId(id)?.querySelectorAll("details")[number];
    if (!panel) continue;
    panel.open = true;
    fill(panel);
  }
  if (byId("states-panel")?.open) showState(view.state);
  returnTo(view.place);
}

// Browsers limit how often an entry may be replaced, so a view is stored once it has come to rest.
const REST_MILLISECONDS = 150;
let restTimer;

function remember() {
  clearTimeout(restTimer);
  history.replaceState(currentView(), "");
}

function rememberSoon() {
  clearTimeout(restTimer);
  restTimer = setTimeout(remember, REST_MILLISECONDS);
}

for (const type of ["scroll", "input", "toggle"]) addEventListener(type, rememberSoon, true);
addEventListener("beforeunload", remember);

// Shows what the address names, which the search may have hidden or a closed panel may hold.
function followAddress() {
  const state = location.hash.match(/^#state-(\d+)$/);
  const target = byId(state ? "states" : location.hash.slice(1));
  if (!target) return;
  if (!isShown(target)) setSearch("");
  if (state) {
    byId("states-panel").open = true;
    showState(Number(state[1]));
  }
  show(target);
}

function goTo(hash) {
  remember();
  history.pushState(null, "", hash);
  followAddress();
  remember();
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#']");
  const wantsNewTab = event.ctrlKey || event.metaKey || event.shiftKey;
  if (!link || wantsNewTab) return;
  event.preventDefault();
  byId("show-index").ariaExpanded = "false";
  goTo(link.getAttribute("href"));
});

function arrive() {
  if (history.state) restore(history.state);
  else followAddress();
}

addEventListener("popstate", arrive);
arrive();

