"""A failure here may mean that Streamlit's private names changed."""

import asyncio
import inspect
from types import SimpleNamespace

import pytest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime import runtime
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.forward_msg_queue import ForwardMsgQueue
from streamlit.web.server.starlette.starlette_server_config import WEBSOCKET_MAX_SEND_QUEUE_SIZE

from pages.server import repeats, sending

START, END = ForwardMsg(new_session={}), ForwardMsg(script_finished=ForwardMsg.FINISHED_SUCCESSFULLY)
TEXT = ForwardMsg(delta={"new_element": {"text": {"body": "So far"}}})


async def rounds(messages, left_behind=()):
    """What is sent at once, and what after a wait."""
    repeats.spare()
    queue, sent = ForwardMsgQueue(), []
    session = SimpleNamespace(_browser_queue=queue, _message_enqueued_callback=lambda: sent.append(queue.flush()))
    for message in left_behind:
        queue.enqueue(message)
    for message in messages:
        AppSession._enqueue_forward_msg(session, message)
    at_once = list(sent)
    await asyncio.sleep(2 * sending.PATIENCE)
    return at_once, sent[len(at_once) :]


def test_a_quick_run_leaves_in_one_round_when_it_ends():
    assert asyncio.run(rounds([START, TEXT, END])) == ([[START, TEXT, END]], [])


@pytest.mark.parametrize(("messages", "left_behind"), [([START, TEXT], []), ([TEXT], []), ([START, TEXT], [END])])
def test_a_slow_run_is_sent_while_it_lasts(messages, left_behind):
    assert asyncio.run(rounds(messages, left_behind)) == ([], [[*left_behind, *messages]])


def test_the_network_gets_a_turn_before_its_queue_is_full():
    async def turns_taken():
        taken = []
        for _ in range(WEBSOCKET_MAX_SEND_QUEUE_SIZE - 1):
            asyncio.get_running_loop().call_soon(taken.append, None)
            await runtime.asyncio.sleep(0)
        return len(taken)

    repeats.spare()
    assert runtime.asyncio.sleep is sending.sleep and "asyncio.sleep(0)" in inspect.getsource(runtime.Runtime)
    assert asyncio.run(turns_taken()) >= WEBSOCKET_MAX_SEND_QUEUE_SIZE - sending.MOST_IN_ONE_GO
