"use strict";
const byId = (id) => document.getElementById(id);
const make = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};

// Search: a rule is found by its name, and by the names and literals in its diagram.
const rules = [...document.querySelectorAll("section.rule")];
const entries = [...byId("index").children];
const search = byId("search");
const nameOf = (index) => entries[index].textContent.toLowerCase();
let symbols;

function filter() {
  const query = search.value.trim().toLowerCase();
  symbols ??= rules.map((rule) => [...rule.querySelectorAll(":scope > .picture text")]
    .map((text) => text.textContent).join("\n").toLowerCase());
  const found = rules.map((_, index) => index).filter((index) => {
    const matches = nameOf(index).includes(query) || symbols[index].includes(query);
    rules[index].hidden = entries[index].hidden = !matches;
    return matches;
  });
  byId("overview").hidden = query !== "";
  byId("count").textContent = query ? `${found.length} of ${rules.length} rules` : `${rules.length} rules`;
  const named = found.find((index) => nameOf(index) === query) ?? found.find((index) => nameOf(index).includes(query));
  return rules[named ?? found[0]];
}

function clearSearch() {
  if (search.value === "") return;
  search.value = "";
  filter();
}

function show(element) {
  element.scrollIntoView();
  element.focus({ preventScroll: true });
}

search.addEventListener("input", () => {
  filter();
  scrollTo(0, 0);
});
search.addEventListener("keydown", (event) => {
  if (event.key === "Enter") {
    const best = filter();
    if (best) {
      location.hash = best.id;
      show(best);
    }
  } else if (event.key === "ArrowDown") {
    event.preventDefault();
    entries.find((entry) => !entry.hidden)?.firstChild.focus();
  }
});

// Panels are text until they are first opened.
document.addEventListener("toggle", ({ target }) => {
  const source = target.querySelector(":scope > script");
  if (source) source.outerHTML = source.textContent;
}, true);

// States are drawn from data, one at a time.
let machine;

function showState(number) {
  machine ??= JSON.parse(byId("machine").textContent);
  const state = machine.states[number];
  if (!state) return;
  const [, kernel, targets, reductions] = state;
  const ruleLink = (rule) => {
    const [name, anchor] = machine.rules[rule];
    return anchor ? make("a", { href: `#${anchor}` }, name) : name;
  };
  const position = (index) => {
    const [rule, symbol, next, ends] = machine.positions[index];
    const onward = next.map((symbol) => machine.symbols[symbol]).concat(ends ? ["(end)"] : []);
    return make("div", {}, ruleLink(rule), `: ${machine.symbols[symbol] ?? ""} • ${onward.join(" | ")}`);
  };
  const transition = (target) =>
    make("a", { href: `#state-${target}` }, `${machine.symbols[machine.states[target][0]]} → ${target}`);
  const reduction = ([index, set]) => {
    const tokens = machine.sets[set].map((symbol) => machine.symbols[symbol]).join(" ");
    return make("div", {}, ruleLink(machine.positions[index][0]), ` before ${tokens}`);
  };
  const row = (title, items) => (items.length ? [make("dt", {}, title), make("dd", {}, ...items)] : []);
  byId("state-number").value = number;
  byId("state").replaceChildren(
    ...row("Positions", kernel.map(position)),
    ...row("Reads", targets.flatMap((target) => [transition(target), " "])),
    ...row("Ends", reductions.map(reduction)),
  );
}

byId("state-number")?.addEventListener("input", ({ target }) => showState(target.valueAsNumber));
byId("states-panel")?.addEventListener("toggle", () => showState(byId("state-number").valueAsNumber));

// A link may lead to what the search has hidden, or into a closed panel.
function follow() {
  const state = location.hash.match(/^#state-(\d+)$/);
  const target = byId(state ? "states" : location.hash.slice(1));
  if (!target) return;
  if (target.closest("[hidden]")) clearSearch();
  if (state) {
    byId("states-panel").open = true;
    showState(Number(state[1]));
  }
  show(target);
}

addEventListener("hashchange", follow);
document.addEventListener("click", ({ target }) => {
  if (target.closest("a")?.getAttribute("href") === location.hash) follow();
});
follow();

function toggleTheme() {
  const root = document.documentElement;
  const isDark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = isDark ? "light" : "dark";
}

byId("theme").addEventListener("click", toggleTheme);

// Moves to the next or the previous of `all`, counted from the top of the window.
function step(all, forwards) {
  const visible = all.filter((element) => !element.closest("[hidden]"));
  const top = (element) => element.getBoundingClientRect().top;
  const here = visible.indexOf(document.activeElement);
  const isInSight = here >= 0 && visible[here].getBoundingClientRect().bottom > 2 && top(visible[here]) < innerHeight;
  const next = isInSight ? visible[here + (forwards ? 1 : -1)]
    : forwards ? visible.find((element) => top(element) > 2) : visible.findLast((element) => top(element) < -2);
  if (next) show(next);
}

const keys = {
  "/": () => { search.focus(); search.select(); },
  j: () => step(rules, true),
  k: () => step(rules, false),
  c: () => step([...document.querySelectorAll(".conflict")], true),
  t: toggleTheme,
};

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") {
    clearSearch();
    search.blur();
  } else if (Object.hasOwn(keys, event.key) && !event.target.matches?.("input")
      && !(event.ctrlKey || event.metaKey || event.altKey)) {
    event.preventDefault();
    keys[event.key]();
  }
});
