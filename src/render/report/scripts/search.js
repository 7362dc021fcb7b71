// The search. A rule is found by its name and by the symbols in its diagram, and the best match comes first.

const search = byId("search");

// Reports join the words of a name with blanks, hyphens or underscores, and readers with any of them.
const comparable = (text) => text.toLowerCase().replace(/(?<=[\p{L}\p{N}])[\s_-]+(?=[\p{L}\p{N}])/gu, " ");

const rules = all("section.rule").map((section, index) => {
  const entry = byId("index").children[index];
  return { section, entry, name: comparable(entry.textContent) };
});

function symbolsOf(rule) {
  // A long symbol is cut short in its box, and has its whole text as a title.
  const whole = (text) => (text.querySelector("title") ?? text).textContent;
  return (rule.symbols ??= all(":scope > .picture text", rule.section).map((text) => comparable(whole(text))));
}

// `<name>` and `"literal"` may be typed as a report prints them.
function parseQuery(typed) {
  const isQuoted = /^(".+"|'.+')$/.test(typed);
  const text = comparable(isQuoted || /^<.+>$/.test(typed) ? typed.slice(1, -1).trim() : typed);
  // A literal that ignores case or has blanks keeps its quotes in a diagram.
  return { isQuoted, text, spellings: [text, comparable(typed), `%i"${text}"`] };
}

// How well `rule` matches: rank 0 is best, and -1 is not at all.
function judge(rule, { isQuoted, text, spellings }) {
  const symbols = symbolsOf(rule);
  const position = symbols.findIndex((symbol) => spellings.includes(symbol));
  const grades = isQuoted ? [position >= 0, rule.name === text] : [
    rule.name === text,
    rule.name.startsWith(text),
    rule.name.includes(text),
    position >= 0,
    symbols.some((symbol) => symbol.includes(text)),
  ];
  // A rule that starts with a keyword says more about it than a list of all keywords does.
  const isFoundBySymbol = position >= 0 && (isQuoted || !rule.name.includes(text));
  return { rule, rank: grades.indexOf(true), position: isFoundBySymbol ? position : 0 };
}

function matches(typed) {
  if (typed === "") return rules;
  const query = parseQuery(typed);
  const found = rules.map((rule) => judge(rule, query)).filter(({ rank }) => rank >= 0);
  found.sort((one, other) => one.rank - other.rank || one.position - other.position);
  return found.map(({ rule }) => rule);
}

// The search that the page shows, which `search.value` is ahead of while a key is handled.
let shownSearch = "";

function filter() {
  const typed = search.value.trim();
  if (typed === shownSearch) return;
  shownSearch = typed;
  const found = matches(typed);
  for (const { section, entry } of rules) section.hidden = entry.hidden = true;
  for (const { section, entry } of found) section.hidden = entry.hidden = false;
  byId("rules").append(...found.map((rule) => rule.section));
  byId("index").append(...found.map((rule) => rule.entry));
  byId("overview").hidden = typed !== "";
  byId("count").textContent = typed ? `${found.length} of ${rules.length} rules` : `${rules.length} rules`;
}

function setSearch(text) {
  search.value = text;
  filter();
}

// Where the reader was when the search began, unless that was the top of the page.
let placeBeforeSearch = null;

// Ends the search and stays with what the reader has found. One who has not moved among the results
// has found nothing yet, and is taken back.
function leaveSearch() {
  const hasMoved = scrollY > 0 || byId("rules").contains(document.activeElement);
  const place = hasMoved ? currentPlace() : placeBeforeSearch ?? currentPlace();
  placeBeforeSearch = null;
  setSearch("");
  returnTo(place);
}

search.addEventListener("input", () => {
  const typed = search.value.trim();
  if (typed === shownSearch) return;
  if (typed === "") return leaveSearch();
  if (shownSearch === "") placeBeforeSearch = scrollY > 0 ? currentPlace() : null;
  filter();
  scrollTo(0, 0);
});

