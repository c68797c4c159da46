"""Gateways and stand-ins that are cleared away together."""

import contextlib
import itertools

from .gateway import Gateway
from .standin import StandIn


class World(contextlib.ExitStack):
    def __init__(self, folder, postgres):
        super().__init__()
        self.folder, self.postgres, self.numbers = folder, postgres, itertools.count()

    def gateway(self, state, settings="", conninfo=None, start=True, **options):
        folder = self.folder / f"{state}-{next(self.numbers)}"
        conninfo = self.postgres.new_database() if conninfo is None else conninfo
        gateway = Gateway(folder, state, conninfo, settings, **options).add_users()
        self.callback(gateway.stop)
        return gateway.start() if start else gateway

    def twin(self, gateway):
        twin = gateway.twin(f"twin-{next(self.numbers)}")
        self.callback(twin.stop)
        return twin.start()

    def union(self, *states, **options):
        """Gateways that are all peers of each other."""
        gateways = [self.gateway(state, **options) for state in states]
        for one, other in itertools.permutations(gateways, 2):
            one.admit(other)
        return gateways

    def standin(self, state, gateway, *rights, **options):
        standin = StandIn(gateway.folder, state, gateway, **options)
        self.callback(standin.close)
        gateway.admit(standin, *rights)
        return standin
