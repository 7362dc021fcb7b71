"use strict";
// The light or dark theme. The reader's choice is kept for all reports, where the browser allows it.

const THEME_KEY = "elr-theme";

try {
  const chosen = localStorage.getItem(THEME_KEY);
  if (chosen) document.documentElement.dataset.theme = chosen;
} catch {
  // Without storage, the page follows the system.
}

function toggleTheme() {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  root.dataset.theme = (root.dataset.theme ?? system) === "dark" ? "light" : "dark";
  try {
    localStorage.setItem(THEME_KEY, root.dataset.theme);
  } catch {
    // Without storage, the choice lasts until the page is left.
  }
}
