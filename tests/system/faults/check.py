"""Holds both databases against what the clerks did and what the network saw. Reads by SQL alone."""

import collections
import re

from support.postgres import query

from .clerks import FORMER, NEW, STORIES

# For an action: the message that it sends, and what that must add to the other side's history.
MESSAGES = {
    "request-confirmation": ("confirmation-request", "confirmation-requested"),
    "confirm": ("confirmation", "confirmation-granted"),
    "refuse": ("confirmation", "confirmation-refused"),
    "withdraw": ("withdrawal-notice", "certificate-withdrawn"),
    "reject": ("rejection-notice", "case-rejected"),
    "request-return": ("return-request", "return-requested"),
    "return": ("return-notice", "certificate-returned"),
    "refuse-return": ("return-refusal", "return-refused"),
    "acknowledge-return": ("return-acknowledgement", "return-acknowledged"),
}
EFFECTS = {effect for _, effect in MESSAGES.values()}
SHARED = (
    "vin",
    "confirmation",
    "withdrawn_on",
    "notify_by",
    "request_return_by",
    "keep_until",
    "new_plate",
    "tracking",
)
Message = collections.namedtuple("Message", "id type status xml answer")


class Books:
    def __init__(self, conninfo):
        self.cases = {c["id"]: c for c, in query(conninfo, "SELECT to_json(c) FROM cases c")}
        self.exported = dict(query(conninfo, "SELECT id, exported ->> 'case' FROM vehicles"))
        self.queued = query(conninfo, "SELECT count(*) FROM outbox")[0][0]
        self.events, self.messages = collections.defaultdict(list), collections.defaultdict(list)
        for (event,) in query(conninfo, "SELECT body FROM events ORDER BY id"):
            self.events[event["case"]].append(event["type"])
        log = """SELECT case_id::text, direction, type, status, convert_from(message, 'UTF8'),
            convert_from(answer, 'UTF8')
        FROM exchanges WHERE type <> 'status-request' ORDER BY created_at"""
        for case, direction, kind, status, xml, answer in query(conninfo, log):
            id = re.search("<id>(.*?)<", xml)[1]
            self.messages[case, direction].append(Message(id, kind, status, xml, answer))


def check_direction(case, side, books, receipts):
    sender, receiver = books[case.states[side]], books[case.states[1 - side]]
    actions = enumerate(STORIES[case.story][0])
    done = [(case.mark(n), *MESSAGES[a]) for n, (by, a) in actions if by == side and a in MESSAGES]
    sent, got = sender.messages[case.id, "out"], receiver.messages[case.id, "in"]

    if [(m.type, m.status) for m in sent] != [(kind, "delivered") for _, kind, _ in done]:
        yield "what was sent is not what the clerk did"
    elif any(
        mark not in m.xml and m.type != "return-acknowledgement"
        for (mark, *_), m in zip(done, sent)
    ):
        yield "a message has the wrong content"
    if len({m.id for m in got}) < len(got) or any(len(receipts[m.id]) > 1 for m in sent):
        yield "a message was accepted twice"
    if [(m.xml, m.answer) for m in got] != [(m.xml, m.answer) for m in sent]:
        yield "what was received is not what was sent, in its order"

    history = receiver.cases[case.id]["history"]
    applied = [
        h
        for h in history
        if h["by"] == case.states[side] and h["what"] in EFFECTS | {"message-crossed"}
    ]
    if [h["what"] for h in applied] != [effect for *_, effect in done]:
        yield "the messages were not applied exactly once and in order"
    elif any(
        "reason" in str(h) and mark not in str(h["detail"]) for (mark, *_), h in zip(done, applied)
    ):
        yield "a message was applied with the wrong content"
    if receiver.events[case.id] != [h["what"] for h in history if h["what"] != "message-crossed"]:
        yield "the events are not those of the history"


def check_case(case, books, receipts):
    new, former = (books[state].cases.get(case.id) for state in case.states)
    actions, state, confirmation = STORIES[case.story]
    if new is None or former is None:
        yield "a state has lost the case"
        return
    if (new["state"], former["state"], new["confirmation"]) != (state, state, confirmation):
        yield "the case did not end as its story does"
    if any(new[name] != former[name] for name in SHARED):
        yield "the states disagree"
    if books[case.states[FORMER]].exported[case.vin] != (
        case.id if (NEW, "withdraw") in actions else None
    ):
        yield "the register's mark is wrong"
    for side in NEW, FORMER:
        yield from check_direction(case, side, books, receipts)


def check(cases, conninfos, receipts):
    """Returns each kind of violation with the cases that show it, and the number of messages."""
    books = {state: Books(conninfo) for state, conninfo in conninfos.items()}
    found = collections.defaultdict(list)
    for case in cases:
        for violation in check_case(case, books, receipts):
            found[violation].append(case.id)
    for state, book in books.items():
        if book.queued or len(book.cases) != len(cases):
            found["there are more cases, or messages left over"].append(state)
    messages = sum(
        len(m) for b in books.values() for (_, way), m in b.messages.items() if way == "out"
    )
    return dict(found), messages
