-- The register, the cases, the log of messages and the queues.
-- Columns named *_key hold a text in capitals, without blanks and punctuation, for look-up.

-- Aborts the transaction so that its author starts again from what is now stored.
CREATE FUNCTION require(condition boolean) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
	IF condition IS NOT TRUE THEN
		RAISE serialization_failure;
	END IF;
END $$;

CREATE FUNCTION iso(instant timestamptz) RETURNS text LANGUAGE sql STABLE PARALLEL SAFE
	RETURN to_char(instant AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"');

-- One row. `directory` counts the changes to peers and users.
CREATE TABLE gateway (
	single boolean PRIMARY KEY DEFAULT true CHECK (single),
	state text NOT NULL,
	directory bigint NOT NULL DEFAULT 1
);

CREATE TABLE users (
	name text PRIMARY KEY,
	role text NOT NULL CHECK (role IN ('admin', 'registry', 'clerk', 'analyst')),
	token_hash text NOT NULL UNIQUE,
	created_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE peers (
	state text PRIMARY KEY,
	url text NOT NULL,
	one_part boolean NOT NULL DEFAULT false,
	letter_c boolean NOT NULL DEFAULT false,
	may_send text[] -- NULL for every type
);

-- Ours and the peers'. None is ever deleted, because old messages are checked by them.
CREATE TABLE certificates (
	fingerprint text NOT NULL,
	purpose text NOT NULL CHECK (purpose IN ('tls', 'signing')),
	state text NOT NULL,
	pem text NOT NULL,
	expires_at timestamptz NOT NULL,
	added_at timestamptz NOT NULL DEFAULT now(),
	retired_at timestamptz,
	PRIMARY KEY (fingerprint, purpose)
);

CREATE TABLE heartbeats (
	peer text NOT NULL,
	at timestamptz NOT NULL DEFAULT clock_timestamp(),
	available boolean NOT NULL,
	milliseconds integer,
	clock_skew integer, -- milliseconds by which the peer is ahead
	failure text
);
CREATE INDEX ON heartbeats (peer, at);

CREATE TABLE vehicles (
	id text COLLATE "C" PRIMARY KEY,
	vin_key text COLLATE "C" NOT NULL,
	plate_key text COLLATE "C",
	document_key text COLLATE "C",
	fields jsonb NOT NULL, -- as issued
	signals text[] NOT NULL DEFAULT '{}',
	part2_issued boolean,
	version bigint NOT NULL DEFAULT 1,
	updates jsonb, -- [{number, date, fields}]
	flat jsonb, -- with updates: the fields and the updates' last word, as CSV has them
	card jsonb, -- {"D001": base64, ...}, if the vehicle came as a card
	national_data text,
	exported jsonb -- {to, case, on}: set by a notice, and cleared by an explicit act alone
);
CREATE INDEX ON vehicles (vin_key);
CREATE INDEX ON vehicles (plate_key);
CREATE INDEX ON vehicles (document_key) WHERE document_key IS NOT NULL;

-- The fields as a spreadsheet keeps them: without edge blanks, and without the empty ones.
CREATE FUNCTION tidy(fields jsonb) RETURNS jsonb LANGUAGE sql IMMUTABLE
	RETURN (SELECT coalesce(jsonb_object_agg(key, trim(value)), '{}') FROM jsonb_each_text(fields)
		WHERE trim(value) <> '');

-- What updates rest on. While it stays the same, a vehicle keeps its updates.
CREATE FUNCTION basis_of_updates(fields jsonb) RETURNS jsonb LANGUAGE sql IMMUTABLE
	RETURN (SELECT jsonb_object_agg(key, value) FROM jsonb_each(tidy(fields))
		WHERE key LIKE 'C.%' OR key IN ('E', 'document-number'));

-- What is left of a vehicle's card and updates when the register sends the vehicle anew.
CREATE FUNCTION merge_vehicle(old vehicles, INOUT fields jsonb, INOUT card jsonb,
	INOUT updates jsonb, INOUT flat jsonb)
LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
	last_word jsonb;
BEGIN
	IF old.card IS NULL AND old.updates IS NULL THEN
		RETURN;
	END IF;
	SELECT coalesce(jsonb_object_agg(key, value), '{}') INTO last_word FROM jsonb_each(old.flat)
	WHERE old.fields -> key IS DISTINCT FROM value;

	-- Our own export has the updates' last word among the fields. That is no news.
	IF card IS NULL AND tidy(fields) @> tidy(last_word) THEN
		SELECT fields - coalesce(array_agg(key), '{}') || coalesce(jsonb_object_agg(key,
			old.fields -> key) FILTER (WHERE old.fields ? key), '{}')
		INTO fields FROM jsonb_object_keys(last_word) key;
	END IF;
	IF card IS NULL AND tidy(fields) = tidy(old.fields) THEN
		SELECT old.fields, old.card INTO fields, card;
	END IF;
	IF basis_of_updates(fields) = basis_of_updates(old.fields)
		AND old.updates @> coalesce(updates, '[]') THEN
		SELECT old.updates, fields || last_word INTO updates, flat;
	END IF;
END $$;

CREATE TABLE cases (
	id uuid PRIMARY KEY,
	version bigint NOT NULL,
	role text NOT NULL,
	peer text NOT NULL,
	state text NOT NULL,
	confirmation text NOT NULL,
	part2 text NOT NULL,
	part2_issued text NOT NULL,
	vin text NOT NULL,
	vin_key text COLLATE "C" NOT NULL,
	plate text,
	plate_key text COLLATE "C",
	document text,
	vehicle text,
	applicant text,
	new_plate text,
	tracking text,
	parts jsonb NOT NULL, -- [{part, medium, verdict}]
	holds jsonb NOT NULL,
	overridden jsonb NOT NULL,
	differs jsonb NOT NULL,
	history jsonb NOT NULL,
	withdrawn_on date,
	notified_on date,
	notify_by date,
	request_return_by date,
	keep_until date,
	return_requested_on date,
	returned_on date,
	closed_when_asked boolean NOT NULL,
	warnings integer NOT NULL,
	failed_checks integer NOT NULL,
	created_at timestamptz NOT NULL,
	checked_at timestamptz,
	-- The rest follows from the above, and is stored so that it can be searched.
	check_at timestamptz,
	wake_on date,
	due date,
	attention boolean NOT NULL,
	finished_at timestamptz
);
CREATE INDEX ON cases (created_at, id);
CREATE INDEX ON cases (vin_key);
CREATE INDEX ON cases (plate_key);
CREATE INDEX ON cases (check_at) WHERE check_at IS NOT NULL;
CREATE INDEX ON cases (wake_on) WHERE wake_on IS NOT NULL;
CREATE INDEX ON cases (due, id) WHERE due IS NOT NULL;
CREATE INDEX ON cases (created_at, id) WHERE attention;

-- The certificate XML of the parts that were handed in.
CREATE TABLE case_parts (
	case_id uuid NOT NULL,
	part integer NOT NULL,
	medium text NOT NULL,
	xml text COMPRESSION lz4 NOT NULL,
	PRIMARY KEY (case_id, part)
);

-- One row for each message, with its answer, byte for byte.
CREATE TABLE exchanges (
	id uuid PRIMARY KEY,
	created_at timestamptz NOT NULL DEFAULT clock_timestamp(),
	answered_at timestamptz,
	direction text NOT NULL,
	peer text NOT NULL,
	type text, -- NULL for a refused message that could not be read
	status text NOT NULL,
	case_id uuid,
	vin text,
	vin_key text COLLATE "C",
	plate text,
	plate_key text COLLATE "C",
	actor text,
	purpose text,
	digest text,
	attempts integer NOT NULL DEFAULT 0,
	repeats integer NOT NULL DEFAULT 0,
	failure text, -- a stable code
	detail text, -- its explanation, which may quote the message
	signer text,
	answer_signer text,
	message bytea COMPRESSION lz4,
	answer bytea COMPRESSION lz4
);
CREATE INDEX ON exchanges (created_at, id);
CREATE INDEX ON exchanges (peer, created_at);
CREATE INDEX ON exchanges (type, created_at);
CREATE INDEX ON exchanges (status, created_at) WHERE status NOT IN ('received', 'delivered');
CREATE INDEX ON exchanges (case_id) WHERE case_id IS NOT NULL;
CREATE INDEX ON exchanges (vin_key) WHERE vin_key IS NOT NULL;
CREATE INDEX ON exchanges (plate_key) WHERE plate_key IS NOT NULL;

-- Narrow and vacuumed eagerly, because a queue slows down behind its dead rows.
CREATE TABLE outbox (
	id uuid PRIMARY KEY,
	position bigint GENERATED ALWAYS AS IDENTITY,
	peer text NOT NULL,
	case_id uuid NOT NULL,
	due_at timestamptz DEFAULT now(), -- NULL while parked
	attempts integer NOT NULL DEFAULT 0,
	queued_at timestamptz NOT NULL DEFAULT now(),
	failure text, -- why it was parked: the log entry of a message that is sent again is sealed
	detail text
) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 1000);
CREATE INDEX ON outbox (peer, due_at);
CREATE INDEX ON outbox (case_id, position);

-- `id` follows the order of insertion, which is not that of commits. Readers go by `number`.
CREATE TABLE events (
	id bigint GENERATED ALWAYS AS IDENTITY,
	number bigint,
	at timestamptz NOT NULL DEFAULT now(),
	body jsonb NOT NULL
);
CREATE UNIQUE INDEX ON events (number) WHERE number IS NOT NULL;
CREATE INDEX ON events (id) WHERE number IS NULL;

-- Numbers committed events. One caller at a time, so no number shows before a lower one.
CREATE FUNCTION number_events() RETURNS void LANGUAGE plpgsql AS $$
BEGIN
	IF EXISTS (SELECT FROM events WHERE number IS NULL) THEN
		PERFORM pg_advisory_xact_lock('events'::regclass::oid::bigint);
		UPDATE events e SET number = fresh.rank + coalesce((SELECT max(number) FROM events), 0)
		FROM (SELECT ctid, row_number() OVER (ORDER BY id) AS rank
		      FROM (SELECT ctid, id FROM events WHERE number IS NULL ORDER BY id LIMIT 1000) n) fresh
		WHERE e.ctid = fresh.ctid;
	END IF;
END $$;

CREATE TABLE idempotency (
	actor text NOT NULL,
	key text NOT NULL,
	request text NOT NULL, -- a digest
	status integer NOT NULL,
	body text NOT NULL,
	created_at timestamptz NOT NULL DEFAULT now(),
	replays integer NOT NULL DEFAULT 0,
	CONSTRAINT idempotency_key PRIMARY KEY (actor, key)
);
CREATE INDEX ON idempotency (created_at);

-- Who did or saw what, and when.
CREATE TABLE audit (
	id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
	at timestamptz NOT NULL DEFAULT clock_timestamp(),
	actor text NOT NULL,
	action text NOT NULL,
	object text,
	detail text
);
