// Keeps a page up to date, by fetching it again and patching what has changed.
"use strict";

const lost = document.getElementById("lost");
let heard = new Date();

// Patching in place keeps the focus, a selection and a click that is under way. A node
// whose id differs is replaced, so that a button never changes its meaning under a finger.
function patch(old, next) {
  if (old.isEqualNode(next)) return;
  if (old.nodeType !== Node.ELEMENT_NODE || old.nodeName !== next.nodeName || old.id !== next.id || old.nodeName === "svg") {
    old.replaceWith(next);
    return;
  }
  for (const name of old.getAttributeNames()) if (!next.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of next.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  const olds = [...old.childNodes], nexts = [...next.childNodes];
  nexts.forEach((child, i) => (i < olds.length ? patch(olds[i], child) : old.append(child)));
  olds.slice(nexts.length).forEach((child) => child.remove());
}

// refresh gives the reason why it could not, or nothing.
async function refresh() {
  let response, text;
  try {
    response = await fetch(location.href, { signal: AbortSignal.timeout(15000) });
    text = await response.text();
  } catch {
    return "The connection to the server is lost.";
  }
  const page = new DOMParser().parseFromString(text, "text/html"), main = page.querySelector("main");
  if (!response.ok || !main) return `The server says: ${page.getElementById("error")?.textContent ?? `error ${response.status}`}.`;
  patch(document.querySelector("main"), main);
  heard = new Date();
  return "";
}

async function follow() {
  const began = performance.now();
  if (!document.hidden) {
    const trouble = await refresh();
    const notice = trouble && `${trouble} This page is as of ${heard.toLocaleTimeString()}, and keeps trying.`;
    if (lost.textContent !== notice) lost.textContent = notice;
    lost.hidden = !trouble;
    document.body.classList.toggle("stale", !!trouble);
  }
  // A busy server is asked less often.
  setTimeout(follow, Math.min(Math.max(1000, 4 * (performance.now() - began)), 5000));
}

setTimeout(follow, 1000);
