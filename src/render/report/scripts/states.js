// The states of the parser, drawn one at a time from the data that `states.rs` describes.

let machine;

function ruleLink(rule) {
  const [name, anchor] = machine.rules[rule];
  return anchor ? make("a", { href: `#${anchor}` }, name) : name;
}

const ruleAt = (position) => ruleLink(machine.positions[position][0]);
const tokensOf = (set) => machine.sets[set].map((symbol) => machine.symbols[symbol]).join(" ");

function positionLine(position) {
  const [rule, symbol, next, canEnd] = machine.positions[position];
  const onward = next.map((symbol) => machine.symbols[symbol]).concat(canEnd ? ["(end)"] : []);
  return make("div", {}, ruleLink(rule), `: ${machine.symbols[symbol] ?? ""} • ${onward.join(" | ")}`);
}

function transitionLink(target) {
  const [symbol] = machine.states[target];
  return make("a", { href: `#state-${target}` }, `${machine.symbols[symbol]} → ${target}`);
}

const reductionLine = ([position, set]) => make("div", {}, ruleAt(position), ` before ${tokensOf(set)}`);

// The choices in words, with `joiner` between them.
function choiceWords(choices, joiner) {
  const words = (choice) => (choice === null ? ["reading it"] : ["ending ", ruleAt(choice)]);
  return choices.flatMap((choice, index) => (index ? [joiner, ...words(choice)] : words(choice)));
}

function contestLine([outcome, set, left, dropped]) {
  const before = `Before ${tokensOf(set)}: `;
  if (outcome === "peek") return make("div", {}, before, "later tokens decide between ", ...choiceWords(left, " and "));
  if (outcome === "open") return make("div", {}, before, ...choiceWords(left, " or "));
  const winner = left.length ? choiceWords(left, "") : ["an error"];
  return make("div", {}, before, ...winner, " wins over ", ...choiceWords(dropped, " and "));
}

function showState(number) {
  machine ??= JSON.parse(byId("machine").textContent);
  const state = machine.states[number];
  if (!state) return;
  const [, kernel, targets, reductions, contests] = state;
  const contestLines = (wanted) => contests.filter(([outcome]) => outcome === wanted).map(contestLine);
  const row = (title, items) => (items.length ? [make("dt", {}, title), make("dd", {}, ...items)] : []);
  byId("state-number").value = number;
  byId("state").replaceChildren(
    ...row("Positions", kernel.map(positionLine)),
    ...row("Reads", targets.flatMap((target) => [transitionLink(target), " "])),
    ...row("Ends", reductions.map(reductionLine)),
    ...row("Declared", contestLines("settled")),
    ...row("Looks ahead", contestLines("peek")),
    ...row(document.body.dataset.several, contestLines("open")),
  );
}

byId("state-number")?.addEventListener("input", ({ target }) => showState(target.valueAsNumber));
byId("states-panel")?.addEventListener("toggle", () => showState(byId("state-number").valueAsNumber));

