"""Runs the parts that are named, or all, each on a fresh PostgreSQL."""

import resource
import sys
import tempfile
from pathlib import Path

import conversion
import messages
import scale
from support.postgres import Postgres
from support.world import World

PARTS = {
    "library": conversion.library,
    "service": conversion.service,
    "tls": conversion.over_tls,
    "notices": messages.notices,
    "inquiries": messages.inquiries,
    "import": scale.importing,
    "lists": scale.listing,
    "upgrade": scale.upgrading,
    "memory": messages.memory,
    "backlog": messages.backlog,
    "chain": scale.chain,
    "sizes": scale.sizes,
    "soak": messages.soak,
}

if not set(sys.argv[1:]) <= set(PARTS):
    sys.exit("The parts are: " + " ".join(PARTS))
resource.setrlimit(resource.RLIMIT_NOFILE, resource.getrlimit(resource.RLIMIT_NOFILE)[1:] * 2)
for name in sys.argv[1:] or PARTS:
    postgres = Postgres(settings="shared_buffers = 1GB\nmax_wal_size = 8GB")
    try:
        with tempfile.TemporaryDirectory() as folder, World(Path(folder), postgres) as world:
            PARTS[name](world)
    finally:
        postgres.remove()
