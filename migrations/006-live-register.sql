-- What vrx knows beside a live register, and how far that has been told of events.

-- What `vehicles.exported` is for a vehicle of which vrx has no copy.
CREATE TABLE export_marks (
	id text COLLATE "C" PRIMARY KEY, -- the register's
	exported jsonb NOT NULL -- {to, case, on}
);

-- Notices that wait to be matched.
CREATE INDEX ON cases (id) WHERE holds @> '"register-unavailable"' AND withdrawn_on IS NOT NULL;

-- Why look-ups have failed, for `vrx check`. No cause names a vehicle or a person.
CREATE TABLE lookup_faults (
	cause text PRIMARY KEY,
	last_at timestamptz NOT NULL DEFAULT now()
);

-- One row, once `notify_url` has been set.
CREATE TABLE event_cursor (
	single boolean PRIMARY KEY DEFAULT true CHECK (single),
	delivered bigint NOT NULL, -- the number of the last event that the register has taken
	attempt uuid, -- the one under way, which has until `due_at`
	due_at timestamptz NOT NULL DEFAULT now(),
	failures integer NOT NULL DEFAULT 0 -- in a row
);
