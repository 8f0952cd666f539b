"""Lets the browser draw a run before it writes the run's address.

A new entry in the history keeps the browser busy for longer than most charts do, and Streamlit asks for it first.
This script makes the entry a moment later, and makes only one for a key that is held down. The server is not misled
meanwhile, since Streamlit tells it the address that it asked for.

Streamlit also announces each address, and each start and end of a run, to a page that embeds it. Where there is none,
it would get these messages itself, and take milliseconds to refuse them, so they are not sent. An embedded app is left
as it is: the bar is then that of the other page.
"""

DELAY_MS = 100

WRITE_LATER = f"""window.writeLater ??= (() => {{
  if (parent !== window) return false;
  const push = history.pushState.bind(history), announce = postMessage.bind(window);
  let waiting = null, timer;
  const write = () => {{
    if (waiting !== null && waiting !== location.search) push({{}}, "", location.pathname + waiting);
    waiting = null;
  }};
  history.pushState = (state, title, address) => {{
    const asked = new URL(address, location.href);
    if (asked.pathname !== location.pathname || !asked.search) {{
      write();
      return push(state, title, address);
    }}
    waiting = asked.search;
    clearTimeout(timer);
    timer = setTimeout(write, {DELAY_MS});
  }};
  addEventListener("click", write, true);  // it may lead to another page
  window.postMessage = (message, ...rest) => {{
    if (!message?.stCommVersion) return announce(message, ...rest);
    // Streamlit asks for no entry when a control returns to what the bar still shows. Only this message tells of it.
    if (waiting !== null && message.type === "SET_QUERY_PARAM") waiting = message.queryParams;
  }};
  return true;
}})();"""
