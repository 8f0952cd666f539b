"""Keeps the place of a visitor who uses the keyboard."""

KEEP_FOCUS = """window.keepFocus ??= document.addEventListener("keydown", event => {
  const pressed = event.target;
  if (!["Enter", " "].includes(event.key) || !pressed.matches("a, button, summary, [role=switch]")) return;
  const stops = () => [...document.querySelectorAll("a[href], button, input, summary")]
    .filter(each => each.tabIndex !== -1 && !each.disabled && each.offsetParent);
  const before = stops().slice(0, stops().indexOf(pressed));
  const key = pressed.closest(".stElementContainer")?.className.match(/st-key-\\S+/)?.[0];
  let checksLeft = pressed.href ? 60 : 20;
  clearInterval(window.focusTimer);
  const timer = window.focusTimer = setInterval(() => {
    if (!document.querySelector("[data-test-script-state=notRunning]")) return;
    if (!document.querySelector(".stPageLink a")) return;  // between two pages there is nowhere to land
    checksLeft -= 1;
    if (checksLeft === 0) clearInterval(timer);
    if (document.activeElement !== document.body) return;
    const now = stops(), previous = before.findLast(each => each.isConnected);
    const link = pressed.getAttribute("href");  // as written: the home page's is empty, and so resolves to any page
    const twin = now.find(each =>
      key ? each.closest("." + CSS.escape(key)) : each.href && each.getAttribute("href") === link);
    const heir = pressed.isConnected ? pressed : twin || now[now.indexOf(previous) + 1];
    heir?.focus({preventScroll: true});
  }, 150);
  document.addEventListener("pointerdown", () => clearInterval(timer), {once: true});
}, true) ?? true;"""
"""A button that a run redraws or removes takes the focus with it. This hands it to whatever stands in its place."""
