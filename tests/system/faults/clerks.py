"""Clerks and registers that work through their cases, and try again until they are answered."""

import dataclasses
import datetime
import heapq
import http.client
import json
import random
import threading
import time

NEW, FORMER = 0, 1
ASK, CONFIRM = (NEW, "request-confirmation"), (FORMER, "confirm")
WITHDRAW, RECALL = (NEW, "withdraw"), (FORMER, "request-return")

# The actions of each story, and the state and confirmation that it ends with.
STORIES = {
    "plain": ([WITHDRAW], "notified", "none"),
    "rejected": ([ASK, (NEW, "reject")], "rejected", "pending"),
    "second try": ([ASK, (FORMER, "refuse"), ASK, CONFIRM, WITHDRAW], "notified", "granted"),
    "crossing": ([ASK, CONFIRM, (NEW, "present-part2"), WITHDRAW], "notified", "granted"),
    "returned": (
        [WITHDRAW, RECALL, (NEW, "return"), (FORMER, "acknowledge-return")],
        "closed",
        "none",
    ),
    "late": ([WITHDRAW, RECALL, (NEW, "refuse-return"), (NEW, "close")], "closed", "none"),
}


@dataclasses.dataclass
class Case:
    number: int
    story: str
    states: tuple  # the new one and the former one
    id: str = None

    @property
    def vin(self):
        return f"FAULT{self.number:012}"

    def mark(self, step):
        """What the action at this step says, so that its message can be told from all others."""
        return f"mark-{self.number}-{step}"

    def requests(self):
        """Each as state, method, path and body. Each is sent the answer to the one before."""
        fields = {"E": self.vin, "A": f"P{self.number}", "C.1.1": "Example"}
        vehicle = {"fields": fields, "part2_issued": self.story in ("second try", "crossing")}
        yield self.states[FORMER], "PUT", f"/v1/vehicles/{self.vin}", vehicle
        opened = (
            yield self.states[NEW],
            "POST",
            "/v1/cases",
            {"from": self.states[FORMER], "fields": fields},
        )
        self.id = opened["id"]
        for step, (side, action) in enumerate(STORIES[self.story][0]):
            body = dict.fromkeys(["reason", "reasons", "tracking", "new_plate"], self.mark(step))
            body["part2_fields"] = {"E": self.vin}
            if self.story == "late":
                body["date"] = str(datetime.date.today() - datetime.timedelta(days=200))
            yield self.states[side], "POST", f"/v1/cases/{self.id}/{action}", body


class Clerks:
    """A few threads keep many cases under way, since most are waiting for the other state."""

    def __init__(self, gateways, cases, at_once=400):
        self.gateways, self.waiting, self.left = gateways, list(reversed(cases)), len(cases)
        self.lock, self.due, self.failure = threading.Lock(), [], None
        for _ in range(at_once):
            self.begin_next()
        self.threads = [threading.Thread(target=self.work, daemon=True) for _ in range(6)]
        for thread in self.threads:
            thread.start()

    def begin_next(self):
        if self.waiting:
            case = self.waiting.pop()
            requests = case.requests()
            heapq.heappush(
                self.due, (time.monotonic(), case.number, requests, next(requests), 0, 0)
            )

    def send(self, connections, key, state, method, path, body):
        gateway = random.choice(self.gateways[state])
        fresh = http.client.HTTPConnection("127.0.0.1", gateway.api_port, timeout=40)
        connection = connections.setdefault(gateway.api_port, fresh)
        headers = {"Authorization": "Bearer " + gateway.tokens["registry"], "Idempotency-Key": key}
        try:
            connection.request(method, path, json.dumps(body).encode(), headers)
            response = connection.getresponse()
            answer = json.loads(response.read())
        except (OSError, http.client.HTTPException):
            connection.close()
            return None
        if response.status not in (200, 201, 404, 409, 503):
            self.failure = f"{path}: {answer}"
        return answer if response.status < 300 else None

    def work(self):
        connections = {}
        while self.left and not self.failure:
            with self.lock:
                ready = self.due and self.due[0][0] <= time.monotonic() and heapq.heappop(self.due)
            if not ready:
                time.sleep(0.01)
                continue
            _, number, requests, request, step, tries = ready
            answer = self.send(connections, f"{number}-{step}", *request)
            with self.lock:
                try:
                    after = (
                        (requests.send(answer), step + 1, 0)
                        if answer
                        else (request, step, tries + 1)
                    )
                except StopIteration:
                    self.left -= 1
                    self.begin_next()
                    continue
                when = time.monotonic() + min(0.1 * 2 ** min(after[2], 9), 1.5)
                heapq.heappush(self.due, (when, number, requests, *after))
