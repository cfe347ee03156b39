// The checks that browser.py runs inside a page. Each returns a list of strings.

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const brief = (element) => element.textContent.trim().replace(/\s+/g, " ").slice(0, 80);

// The page's prose, without code and typeset formulas.
function prose() {
  const copy = document.body.cloneNode(true);
  all("script, style, pre, code, mjx-container", copy).forEach((element) => element.remove());
  return copy.textContent;
}

function formulas() {
  const wrong = all("[data-mml-node=merror], mjx-container [fill=red]").map(
    (error) => `${error.dataset.mjxError ?? "unknown command"} in ${brief(error.closest("mjx-container"))}`,
  );
  const raw = prose().match(/(\$\$|\\[([]|\\[a-zA-Z]{2,}[{_^$ ]|\$\w[_^]).{0,40}/g) ?? [];
  return [...wrong, ...raw.map((text) => `not typeset: ${text}`)].map((what) => `broken formula: ${what}`);
}

function content() {
  const images = all("img");
  const markup = prose().match(/(\{(eval|eq|ref|doc)\}|:::).{0,40}/g) ?? [];
  return [
    ...images.filter((image) => image.complete && !image.naturalWidth).map((image) => `broken image: ${image.alt}`),
    ...images.filter((image) => !image.hasAttribute("alt")).map((image) => `no alt text: ${image.src.slice(0, 80)}`),
    ...all("script[type*=widget-view]").map(() => "dead slider: a widget needs a kernel"),
    ...markup.map((text) => `raw markup: ${text}`),
  ];
}

function links() {
  return all("a[href]").map((link) => link.href).filter((address) => typeof address === "string");
}

function width() {
  const extra = document.documentElement.scrollWidth - document.documentElement.clientWidth;
  return extra > 1 ? [`overflow: the page is ${extra} px wider than a window of ${innerWidth} px`] : [];
}

// The slide on show: nothing may leave its column, and no column may leave the slide.
function overflow() {
  const slide = document.querySelector("section.present");
  const boxes = [slide, ...all(".frame, .column", slide)];
  const extra = Math.max(
    ...boxes.flatMap((box) => [box.scrollHeight - box.clientHeight, box.scrollWidth - box.clientWidth]),
  );
  const number = Reveal.getIndices().h + 1;
  return extra > 2 ? [`overflow: slide ${number} by ${extra} px: ${brief(slide.querySelector("h1, h2") ?? slide)}`] : [];
}

// Text must stand out from what is behind it, and a figure, whose ink is dark, needs a light ground.
function contrast() {
  const pen = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
  const seen = new Map();
  const brightness = (layers) => {
    const key = layers.join();
    if (!seen.has(key)) {
      for (pen.fillStyle of ["white", ...layers]) pen.fillRect(0, 0, 1, 1);
      const linear = (value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
      const [red, green, blue] = [...pen.getImageData(0, 0, 1, 1).data].map((value) => linear(value / 255));
      seen.set(key, 0.2126 * red + 0.7152 * green + 0.0722 * blue);
    }
    return seen.get(key);
  };
  const ground = (element) =>
    element ? [...ground(element.parentElement), getComputedStyle(element).backgroundColor] : [];
  const faint = (element) => {
    const behind = ground(element);
    const pair = [brightness(behind), brightness([...behind, getComputedStyle(element).color])];
    return (Math.max(...pair) + 0.05) / (Math.min(...pair) + 0.05) < 4.5; // WCAG's level AA
  };
  const hasText = (element) => [...element.childNodes].some((node) => node.nodeType === 3 && node.data.trim());
  const shown = (selector) => all(selector).filter((element) => element.checkVisibility());
  const texts = shown("body :not(mjx-container *)").filter((each) => hasText(each) || each.matches("mjx-container"));
  const lost = (image) => brightness(ground(image)) < 0.7 || getComputedStyle(image).filter.includes("invert");
  const mode = `unreadable: in ${document.documentElement.dataset.theme} mode`;
  const kinds = new Map(texts.filter(faint).map((each) => [`${each.localName}.${each.className}`, brief(each)]));
  return [
    ...[...kinds].map(([kind, text]) => `${mode}, ${kind}: ${text}`),
    ...shown("article img").filter(lost).map((image) => `${mode}, the figure: ${image.alt}`),
  ];
}
