// The links of the page that lead nowhere, and the pictures that do not fit their frames.
(() => {
  const deadLinks = [...document.querySelectorAll("a")]
    .map((link) => link.getAttribute("href"))
    .filter((href) => !/^#state-\d+$/.test(href) && !document.getElementById(href.slice(1)));
  const isCutOff = (svg) => {
    const { x, y, width, height } = svg.getBBox();
    return x < 0 || y < 0 || x + width > svg.width.baseVal.value || y + height > svg.height.baseVal.value;
  };
  const cutOff = [...document.querySelectorAll("svg.elr")].filter(isCutOff).map((svg) => svg.ariaLabel);
  return [...deadLinks, ...cutOff];
})();
