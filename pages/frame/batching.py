"""Lets the browser draw a quick run once.

Streamlit's page goes over all its elements when a run starts, for the run's first elements, and again for the rest.
React asks for each such pass by posting to a MessagePort. This script keeps that request back until the run's last
message has come. Should either library change, it does nothing, or delays a pass by `PATIENCE_MS`.
"""

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.SessionStatus_pb2 import SessionStatus

PATIENCE_MS = 100
"""No pass is kept back for longer, so a slow run still shows its progress."""
_RUN_IS_OVER = list(ForwardMsg(session_status_changed=SessionStatus(script_is_running=False)).SerializeToString())
"""The bytes with which a run's last message ends."""

DRAW_ONCE = f"""window.drawOnce ??= (() => {{
  const ending = {_RUN_IS_OVER}, post = MessagePort.prototype.postMessage;
  const endsRun = event => new Uint8Array(event.data.slice(-ending.length)).join() === ending.join();
  MessagePort.prototype.postMessage = function (...request) {{
    const cause = window.event, socket = cause?.target;
    if (!(socket instanceof WebSocket) || !cause.data || endsRun(cause)) return post.apply(this, request);
    const letGo = () => {{
      clearTimeout(timer);
      socket.removeEventListener("message", look);
      post.apply(this, request);
    }};
    const look = event => endsRun(event) && letGo(), timer = setTimeout(letGo, {PATIENCE_MS});
    socket.addEventListener("message", look);
  }};
  return true;
}})();"""
