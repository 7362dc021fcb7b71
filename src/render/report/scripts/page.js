"use strict";
// What the other scripts share: the parts of the page, and the reader's place among them.

const byId = (id) => document.getElementById(id);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const isShown = (element) => !element.closest("[hidden]");

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// Panels are text until they are first opened.
function fill(panel) {
  const source = panel.querySelector(":scope > script");
  if (source) source.outerHTML = source.textContent;
}

document.addEventListener("toggle", ({ target }) => fill(target), true);

// Scrolling stops at fractions of a pixel.
const SLACK = 2;

// The height of what covers the top of the window: on a phone, the search.
const covered = () => parseFloat(getComputedStyle(document.documentElement).scrollPaddingTop) || 0;
const topOf = (element) => element.getBoundingClientRect().top - covered();
const bottomOf = (element) => element.getBoundingClientRect().bottom - covered();
const isInSight = (element) => isShown(element) && bottomOf(element) > SLACK && topOf(element) < innerHeight - covered();

function show(element) {
  element.scrollIntoView();
  element.focus({ preventScroll: true });
}

// A place is the part at the top of the window and how far that is scrolled. A number of pixels from
// the top of the page would not do: a rule has only a guessed height until it has been in sight.
function currentPlace() {
  const parts = all("#classes, .conflict, #states, section.rule").filter(isShown);
  const part = parts.find((part) => bottomOf(part) > SLACK) ?? parts.at(-1);
  return part ? { id: part.id, top: topOf(part) } : null;
}

function returnTo(place) {
  const part = place && byId(place.id);
  if (!part || !isShown(part)) return scrollTo(0, 0);
  // With a guessed height, the part would push those below it away once it is drawn.
  part.style.contentVisibility = "visible";
  scrollBy(0, topOf(part) - place.top);
}

