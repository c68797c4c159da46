"""Sets the two states up, and breaks them in an order that follows from the seed."""

import argparse
import collections
import random
import sys
import tempfile
import time
from pathlib import Path

from support import until
from support.postgres import Postgres, query
from support.world import World

from .check import check
from .clerks import STORIES, Case, Clerks
from .relay import Relay

SETTINGS = "[exchange]\ntimeout_seconds = 2\nrate = 0\n[api]\nrate = 0\n[log]\nlevel = warning"

# With its id changed on the way into the log, no message is ever known again.
FORGETFUL = """
    CREATE FUNCTION forget() RETURNS trigger LANGUAGE plpgsql AS
        'BEGIN NEW.id := gen_random_uuid(); RETURN NEW; END';
    CREATE TRIGGER forget BEFORE INSERT ON exchanges
        FOR EACH ROW WHEN (NEW.direction = 'in') EXECUTE FUNCTION forget()"""


class State:
    """Two gateway processes on a primary with a synchronous standby."""

    def __init__(self, world, code):
        self.primary = Postgres()
        world.callback(self.primary.remove)
        self.standby = Postgres(self.primary)
        world.callback(self.standby.remove)
        self.primary.wait_for_standby()
        ports = f"{self.primary.port},{self.standby.port}"
        self.conninfo = f"host=127.0.0.1,127.0.0.1 port={ports} user=vrx dbname=postgres"
        first = world.gateway(code, SETTINGS, self.conninfo)
        self.gateways, self.relay = [first, world.twin(first)], None

    def kill_gateway(self, chance):
        gateway = chance.choice(self.gateways)
        gateway.kill()
        time.sleep(chance.random())
        gateway.start()

    def kill_postgresql(self, chance):
        self.primary.kill()
        time.sleep(chance.random())
        self.primary.start()

    def hang_peer(self, chance):
        self.relay.hung_until = time.monotonic() + 3 + chance.random()

    def promote_standby(self, chance):
        self.primary.kill()
        self.standby.promote()
        self.primary = self.standby


def plan_faults(count, chance):
    """For each, the share of the cases that are done when it strikes. Every kind comes."""
    kinds = ["kill_gateway", "kill_gateway", "kill_postgresql", "hang_peer"]
    faults = [(kind, chance.choice(["NL", "DE"])) for kind in kinds * (1 + count // 1000)]
    faults += [("promote_standby", "NL"), ("promote_standby", "DE")]
    chance.shuffle(faults)
    return [(0.9 * n / len(faults), *fault) for n, fault in enumerate(faults)]


def drive(states, cases, faults, chance):
    clerks = Clerks(
        {code: s.gateways for code, s in states.items()}, cases, min(400, len(cases) // 3)
    )
    struck, progress = collections.Counter(), (None, 0)
    while clerks.left:
        assert not clerks.failure, clerks.failure
        if clerks.left != progress[0]:
            progress = clerks.left, time.monotonic()
        assert time.monotonic() < progress[1] + 120, f"{clerks.left} cases are stuck"
        if faults and 1 - clerks.left / len(cases) >= faults[0][0]:
            _, kind, code = faults.pop(0)
            print(f"{len(cases) - clerks.left} cases done: {kind} in {code}", file=sys.stderr)
            getattr(states[code], kind)(chance)
            struck[kind] += 1
        time.sleep(0.2)
    for state in states.values():
        state.relay.share = 0
    until(
        lambda: all(query(s.primary.conninfo(), "TABLE outbox") == [] for s in states.values()), 120
    )
    return struck


def run(count, seed, folder, deduplicate=True):
    """Returns the violations, and a count of what happened."""
    chance = random.Random(seed)

    # Without de-duplication the longer stories would only get stuck.
    stories = list(STORIES) if deduplicate else ["plain", "rejected"]
    cases = [
        Case(n, chance.choice(stories), tuple(chance.sample(["NL", "DE"], 2))) for n in range(count)
    ]
    with World(folder, None) as world:
        states = {code: State(world, code) for code in ("NL", "DE")}
        for one, other in (states["NL"], states["DE"]), (states["DE"], states["NL"]):
            one.relay = Relay(
                other.gateways[0], one.gateways, chance.random(), 0.02 if deduplicate else 0.2
            )
            world.callback(one.relay.shutdown)
            other.gateways[0].admit(
                one.gateways[0], url=f"https://127.0.0.1:{one.relay.server_port}"
            )
            if not deduplicate:
                query(one.primary.conninfo(), FORGETFUL)
        happened = drive(states, cases, plan_faults(count, chance) if deduplicate else [], chance)

        receipts = collections.defaultdict(
            set, states["NL"].relay.receipts | states["DE"].relay.receipts
        )
        violations, happened["messages"] = check(
            cases, {c: s.primary.conninfo() for c, s in states.items()}, receipts
        )
        for state in states.values() if deduplicate else ():
            state.gateways[0].vrx("log", "verify")
        return violations, sum((state.relay.counts for state in states.values()), happened)


def main():
    parser = argparse.ArgumentParser("tests/faults")
    parser.add_argument("--cases", type=int, default=10000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--without-deduplication", action="store_true", help="the check must then fail"
    )
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        violations, happened = run(
            options.cases, options.seed, Path(folder), not options.without_deduplication
        )
    print(
        f"{options.cases} cases, seed {options.seed}:",
        ", ".join(f"{n} {what}" for what, n in sorted(happened.items())),
    )
    for violation, where in violations.items():
        print(f"FAILED: {violation}: {len(where)} times, first in {where[0]}")
    sys.exit(
        1 if violations else print("Every message was applied exactly once, and both states agree.")
    )


if __name__ == "__main__":
    main()
