// Uses a report as a reader would, and leaves what it saw in the element `seen`, as JSON.
(async () => {
  const seen = { errors: [] };
  addEventListener("error", (event) => seen.errors.push(event.message));
  const all = (selector) => [...document.querySelectorAll(selector)];
  const settle = () => new Promise((done) => setTimeout(done, 50));
  const shown = () => all("section.rule:not([hidden]) h2").map((title) => title.textContent);
  const press = (key) => document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  const click = (element) => element.dispatchEvent(new MouseEvent("click", { bubbles: true, cancelable: true }));
  const type = (text) => {
    document.activeElement.value = text;
    document.activeElement.dispatchEvent(new Event("input", { bubbles: true }));
  };

  seen.automataAtFirst = all(".panels svg").length;
  all("details").forEach((details) => { details.open = true; });
  await settle();
  seen.automata = all(".panels svg").length;
  seen.scripts = all("script:not([type])").length;
  seen.deadLinks = all("a").map((link) => link.getAttribute("href"))
    .filter((href) => !/^#state-\d+$/.test(href) && !document.getElementById(href.slice(1)));
  seen.texts = all("section.rule > .picture text").map((text) => text.textContent);
  seen.marked = all("section.rule .mark + text").map((text) => text.textContent);
  seen.trees = all(".conflict .trees svg").map((tree) => [...tree.querySelectorAll("text")].map((t) => t.textContent).join(" "));
  seen.facts = all("#rule-term dd").map((fact) => fact.textContent);
  seen.classes = all("#classes td").map((cell) => cell.textContent);
  seen.cutOff = all("svg.elr").flatMap((svg) => {
    const { x, y, width, height } = svg.getBBox();
    return x < 0 || y < 0 || x + width > svg.width.baseVal.value || y + height > svg.height.baseVal.value ? [svg.ariaLabel] : [];
  });

  press("/");
  type("TER");
  seen.found = shown();
  press("Enter");
  await settle();
  seen.entered = document.activeElement.id;
  click(document.querySelector("#rule-term .picture a[href='#rule-number']"));
  await settle();
  seen.followed = [document.activeElement.id, shown().length];
  press("k");
  seen.previous = document.activeElement.id;
  click(document.querySelector("#rule-term a[href^='#state-']"));
  await settle();
  seen.state = document.getElementById("state").textContent;
  const paper = () => getComputedStyle(document.body).backgroundColor;
  const before = paper();
  press("t");
  seen.themeChanges = paper() !== before;

  const result = Object.assign(document.createElement("pre"), { id: "seen" });
  result.textContent = encodeURIComponent(JSON.stringify(seen));
  document.body.append(result);
})();
