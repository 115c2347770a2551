// The server writes every word of the page. This script only sends requests and puts the answers in place.
"use strict";

const main = document.querySelector("main");
const message = document.getElementById("message");
const following = new WeakMap();
const shownHtml = new WeakMap();
let hasQuit = false;

// With no server, nobody watches the workbook, so no verdict may stay on the screen.
function showEnded(isEnded) {
  main.hidden = isEnded;
  document.querySelector("header nav").hidden = isEnded;
  document.querySelector("header .settings").hidden = isEnded;
  document.getElementById("ended").hidden = !isEnded;
  if (isEnded) document.title = "calcbook";
}

// Only the parts that differ are replaced, so the report keeps its place and the keyboard its focus.
function show(region, html) {
  const parsed = document.createElement("template");
  parsed.innerHTML = html;
  const focused = document.activeElement;
  const parts = [...parsed.content.children];
  const names = (elements) => elements.map((each) => each.dataset.part).join();
  if (names(parts) !== names([...region.children])) {
    region.replaceChildren(...parts.map((part) => part.cloneNode(false)));
  }
  parts.forEach((part, index) => {
    const old = region.children[index];
    if (shownHtml.get(old) !== part.innerHTML) {
      shownHtml.set(old, part.innerHTML);
      old.replaceChildren(...part.childNodes);
    }
  });
  if (!focused.isConnected) {
    (document.getElementById(focused.id) ?? region.querySelector("[tabindex]"))?.focus({ preventScroll: true });
  }
  document.title = region.querySelector("[data-title]")?.dataset.title ?? document.title;
}

async function follow(region, address) {
  following.set(region, address);
  let version = "";
  while (!hasQuit) {
    try {
      const response = await fetch(`${address}&shown=${version}`, { signal: AbortSignal.timeout(20000) });
      const html = await response.text();
      if (following.get(region) !== address || hasQuit) return;
      if (response.status === 403) throw new Error("another server has the port");
      version = response.headers.get("X-Version") ?? "";
      show(region, html);
      showEnded(false);
      const last = region.querySelector("[data-last]");
      if (last?.dataset.go) location.assign(last.dataset.go);
      if (last) return;
      if (!response.ok) await pause();
    } catch {
      showEnded(true);
      await pause();
    }
  }
}

function pause() {
  return new Promise((resolve) => setTimeout(resolve, 2000));
}

// Gives the server's answer, or nothing if the request is refused.
async function post(address, body) {
  message.replaceChildren();
  try {
    const response = await fetch(address, { method: "POST", body });
    if (response.ok) return await response.json();
    if (response.headers.get("Content-Type")?.startsWith("text/html")) show(message, await response.text());
    else message.textContent = await response.text();
    message.scrollIntoView({ block: "nearest" });
  } catch {
    showEnded(true);
  }
  return null;
}

async function upload(file) {
  main.setAttribute("aria-busy", "true");
  const answer = await post(`${document.body.dataset.upload}&file=${encodeURIComponent(file.name)}`, file);
  main.removeAttribute("aria-busy");
  return answer;
}

// A file goes into the list that asked for it. Any other file goes to the page that suits its type.
async function receive(file, list) {
  const answer = file && (await upload(file));
  if (answer && list) {
    if (![...list.options].some((option) => option.value === answer.name)) list.add(new Option(answer.name, answer.name));
    list.value = answer.name;
    list.dispatchEvent(new Event("input", { bubbles: true }));
  } else if (answer) {
    location.assign(answer.go);
  }
}

// An answer belongs to the choices that it was given for.
document.addEventListener("input", (event) => {
  const region = event.target.form?.querySelector(".answer");
  if (region?.querySelector("[data-last]")) region.replaceChildren();
});

// The next step of a review takes the same file.
document.addEventListener("click", (event) => {
  const link = event.target.closest("[data-keeps]");
  if (!link) return;
  const address = new URL(link.href);
  address.searchParams.set(link.dataset.keeps, document.getElementById(link.dataset.keeps).value);
  link.href = address;
});

document.addEventListener("submit", async (event) => {
  event.preventDefault();
  const form = event.target;
  const region = form.querySelector(".answer");
  if (form.dataset.busy) return;
  form.dataset.busy = "yes";
  const fields = new URLSearchParams(new FormData(form, event.submitter));
  form.querySelectorAll("[type=password]").forEach((field) => (field.value = ""));
  region.replaceChildren();
  const answer = await post(form.getAttribute("action"), fields);
  region.scrollIntoView({ block: "nearest" });
  if (answer) await follow(region, answer.follow);
  region.firstElementChild?.scrollIntoView({ block: "nearest" });
  delete form.dataset.busy;
});

document.addEventListener("click", async (event) => {
  const button = event.target.closest("[data-post]");
  if (button && (await post(button.dataset.post))?.ended) {
    hasQuit = true;
    showEnded(true);
  }
});

document.addEventListener("change", async (event) => {
  const field = event.target;
  if (field.type === "file") {
    await receive(field.files[0], document.getElementById(field.dataset.list));
    field.value = "";
  }
});

document.addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dropping");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dropping"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dropping");
  const file = event.dataTransfer.files[0];
  if (!file) return;
  const suffix = file.name.slice(file.name.lastIndexOf(".")).toLowerCase();
  const fields = [...document.querySelectorAll("[data-list]")].filter((each) => each.accept.split(",").includes(suffix));
  const lists = fields.map((each) => document.getElementById(each.dataset.list));
  const nearest = lists.find((list) => list.closest(".field").contains(event.target));
  receive(file, nearest ?? lists.find((list) => !list.value) ?? lists[0]);
});

// The Back button may bring a page out of the browser's memory, with its old verdict.
window.addEventListener("pageshow", (event) => event.persisted && location.reload());
document.querySelectorAll("[data-follow]").forEach((region) => follow(region, region.dataset.follow));
