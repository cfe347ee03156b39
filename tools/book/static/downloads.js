// A link to one of the site's notebooks saves it. From a disk, a browser would show it as text, and
// lets a page read no file but a script, so the build puts a copy in a script beside each notebook.

document.addEventListener("click", (event) => {
  const link = event.target.closest('a[href$=".ipynb"]');
  if (!link || link.host !== location.host) return;
  link.download = "";
  if (link.protocol === "file:") {
    event.preventDefault();
    document.head.append(Object.assign(document.createElement("script"), { src: `${link.href}.js` }));
  }
});

function saveNotebook(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
}
