-- The hash chain over the log, erasure, statistics, and the views for analysts.

-- Log entries that wait to be sealed. Triggers fill it, so no writer can forget to.
--   message: a finished exchange    queued: one that is still under way
--   audit: a record of that table   erasure: an exchange has lost its personal data
CREATE TABLE unsealed (
	position bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
	kind text NOT NULL,
	exchange uuid,
	audit bigint
) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 20000);

CREATE FUNCTION seal_exchange_later() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
	INSERT INTO unsealed (kind, exchange)
	VALUES (CASE WHEN NEW.answered_at IS NULL THEN 'queued' ELSE 'message' END, NEW.id);
	RETURN NULL;
END $$;

CREATE FUNCTION seal_audit_later() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
	INSERT INTO unsealed (kind, audit) VALUES ('audit', NEW.id);
	RETURN NULL;
END $$;

CREATE TRIGGER logged AFTER INSERT ON exchanges FOR EACH ROW EXECUTE FUNCTION seal_exchange_later();
CREATE TRIGGER finished AFTER UPDATE OF answered_at ON exchanges FOR EACH ROW
	WHEN (OLD.answered_at IS NULL AND NEW.answered_at IS NOT NULL)
	EXECUTE FUNCTION seal_exchange_later();
CREATE TRIGGER logged AFTER INSERT ON audit FOR EACH ROW EXECUTE FUNCTION seal_audit_later();

INSERT INTO unsealed (kind, exchange)
SELECT CASE WHEN answered_at IS NULL THEN 'queued' ELSE 'message' END, id
FROM exchanges ORDER BY created_at;
INSERT INTO unsealed (kind, audit) SELECT 'audit', id FROM audit ORDER BY id;

CREATE TABLE seals (
	number bigint PRIMARY KEY,
	exchange uuid,
	audit bigint,
	kind text NOT NULL,
	hash bytea NOT NULL
);

-- Each signs the entries from `first` to `number`. Together they must cover the chain.
CREATE TABLE checkpoints (
	number bigint PRIMARY KEY,
	first bigint NOT NULL UNIQUE,
	hash text NOT NULL,
	at text NOT NULL, -- as it was signed
	signer text NOT NULL,
	signature text NOT NULL
);

-- The digests of what was erased, with which the entries still hash as they did.
ALTER TABLE exchanges ADD erased_content bytea, ADD erased_private bytea;
ALTER TABLE cases ADD erased_at timestamptz;
CREATE INDEX ON cases (finished_at) WHERE finished_at IS NOT NULL AND erased_at IS NULL;
ALTER TABLE gateway ADD time_zone text NOT NULL DEFAULT 'UTC',
	ADD erased_up_to timestamptz NOT NULL DEFAULT '-infinity',
	ADD erased_up_to_id uuid NOT NULL DEFAULT '00000000-0000-0000-0000-000000000000';

CREATE FUNCTION local_day(instant timestamptz) RETURNS date LANGUAGE sql STABLE
	RETURN (instant AT TIME ZONE (SELECT time_zone FROM gateway))::date;

-- A histogram of times is an array of (bucket << 40) + count. Each bucket is 10% wider than the last.
CREATE FUNCTION time_bucket(milliseconds double precision) RETURNS bigint LANGUAGE sql IMMUTABLE
	RETURN floor(ln(greatest(milliseconds, 0.1) * 10) / ln(1.1::double precision));

CREATE FUNCTION histogram_sum(times bigint[]) RETURNS bigint[] LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
	RETURN ARRAY(SELECT (t >> 40 << 40) + sum(t & (1::bigint << 40) - 1)::bigint
		FROM unnest(times) t GROUP BY t >> 40 ORDER BY t >> 40);
END $$;

-- The middle of the bucket in which the share is reached. The histogram must be in order.
CREATE FUNCTION percentile(times bigint[], share double precision) RETURNS numeric
LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
	t bigint;
	total bigint := 0;
	seen bigint := 0;
BEGIN
	FOREACH t IN ARRAY coalesce(times, '{}') LOOP
		total := total + (t & (1::bigint << 40) - 1);
	END LOOP;
	FOREACH t IN ARRAY coalesce(times, '{}') LOOP
		seen := seen + (t & (1::bigint << 40) - 1);
		IF seen >= share * total THEN
			RETURN round((1.1::double precision ^ ((t >> 40) + 0.5::double precision) / 10)::numeric, 2);
		END IF;
	END LOOP;
	RETURN NULL;
END $$;

-- Sums that are kept as entries are sealed. They outlast erasure, and a year of them is quickly read.
CREATE TABLE exchange_counts (
	grain text NOT NULL, -- day or month
	period date NOT NULL,
	peer text NOT NULL,
	type text NOT NULL,
	direction text NOT NULL,
	messages bigint NOT NULL,
	failures bigint NOT NULL,
	retries bigint NOT NULL,
	times bigint[] NOT NULL,
	median_ms numeric GENERATED ALWAYS AS (percentile(times, 0.5)) STORED,
	p99_ms numeric GENERATED ALWAYS AS (percentile(times, 0.99)) STORED,
	PRIMARY KEY (grain, period, peer, type, direction)
) WITH (fillfactor = 70);

CREATE FUNCTION count_exchanges(ids uuid[]) RETURNS void LANGUAGE sql
BEGIN ATOMIC
	INSERT INTO exchange_counts AS c (grain, period, peer, type, direction, messages, failures, retries, times)
	SELECT grain, date_trunc(grain, day::timestamp), peer, type, direction,
		sum(messages), coalesce(sum(messages) FILTER (WHERE bucket IS NULL), 0), sum(retries),
		histogram_sum(array_agg((bucket << 40) + messages) FILTER (WHERE bucket IS NOT NULL))
	FROM (SELECT (created_at AT TIME ZONE (SELECT time_zone FROM gateway))::date AS day, peer,
			coalesce(type, 'unreadable') AS type, direction,
			CASE WHEN status IN ('received', 'delivered')
				THEN time_bucket(date_part('epoch', answered_at - created_at) * 1000) END AS bucket,
			count(*) AS messages, sum(greatest(attempts - 1, 0)) AS retries
		FROM unnest(ids) wanted, LATERAL (SELECT * FROM exchanges WHERE id = wanted LIMIT 1) e
		GROUP BY 1, 2, 3, 4, 5) fresh, unnest(ARRAY['day', 'month']) grain
	GROUP BY 1, 2, 3, 4, 5
	ON CONFLICT (grain, period, peer, type, direction) DO UPDATE SET
		messages = c.messages + excluded.messages, failures = c.failures + excluded.failures,
		retries = c.retries + excluded.retries, times = histogram_sum(c.times || excluded.times);
END;

CREATE TABLE event_counts (
	day date NOT NULL,
	peer text NOT NULL,
	role text NOT NULL,
	type text NOT NULL,
	late boolean NOT NULL,
	events bigint NOT NULL,
	PRIMARY KEY (day, peer, role, type, late)
) WITH (fillfactor = 70);

-- As before, and it counts them too. Returns how many there were.
DROP FUNCTION number_events;
CREATE FUNCTION number_events() RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
	total integer := 0;
BEGIN
	IF EXISTS (SELECT FROM events WHERE number IS NULL) THEN
		PERFORM pg_advisory_xact_lock('events'::regclass::oid::bigint);
		WITH numbered AS (
			UPDATE events e SET number = fresh.rank + coalesce((SELECT max(number) FROM events), 0)
			FROM (SELECT ctid, row_number() OVER (ORDER BY id) AS rank
			      FROM (SELECT ctid, id FROM events WHERE number IS NULL ORDER BY id LIMIT 2000) n) fresh
			WHERE e.ctid = fresh.ctid RETURNING at, body),
		counted AS (
			INSERT INTO event_counts AS c
			SELECT (at AT TIME ZONE (SELECT time_zone FROM gateway))::date, body ->> 'peer',
				body ->> 'role', body ->> 'type', body @> '{"late": true}', count(*)
			FROM numbered WHERE body ? 'role' GROUP BY 1, 2, 3, 4, 5
			ON CONFLICT (day, peer, role, type, late) DO UPDATE SET events = c.events + excluded.events)
		SELECT count(*) INTO total FROM numbered;
	END IF;
	RETURN total;
END $$;

CREATE TABLE heartbeat_counts (
	day date NOT NULL,
	peer text NOT NULL,
	heartbeats integer NOT NULL,
	answered integer NOT NULL,
	PRIMARY KEY (day, peer)
);

CREATE FUNCTION count_heartbeat() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
	INSERT INTO heartbeat_counts AS c VALUES (local_day(NEW.at), NEW.peer, 1, NEW.available::integer)
	ON CONFLICT (day, peer) DO UPDATE
	SET heartbeats = c.heartbeats + 1, answered = c.answered + excluded.answered;
	RETURN NULL;
END $$;
CREATE TRIGGER counted AFTER INSERT ON heartbeats FOR EACH ROW EXECUTE FUNCTION count_heartbeat();

-- For psql and BI tools. No view has a name, an address, a message, or anything that a person typed.
CREATE SCHEMA analysis;

CREATE VIEW analysis.exchanges AS
SELECT id, created_at, answered_at, direction, peer, type, status, case_id, vin, plate, attempts,
	repeats, failure, date_part('epoch', answered_at - created_at) * 1000 AS response_ms
FROM exchanges;

CREATE VIEW analysis.cases AS
SELECT id, created_at, finished_at, role, peer, vin, plate, state, confirmation, part2, holds, overridden,
	withdrawn_on, notify_by, notified_on, request_return_by, return_requested_on, returned_on, keep_until
FROM cases;

CREATE VIEW analysis.heartbeats AS
SELECT peer, at, available, milliseconds AS response_ms, clock_skew AS clock_skew_ms, failure
FROM heartbeats;

CREATE VIEW analysis.exchange_statistics AS
SELECT grain, period, peer, type, direction, messages, failures, retries, median_ms, p99_ms
FROM exchange_counts;

CREATE VIEW analysis.case_statistics AS SELECT day, peer, role, type, late, events FROM event_counts;

-- Roles belong to the whole server. An owner who may not make one leaves that to an administrator.
DO $$
BEGIN
	BEGIN
		CREATE ROLE vrx_analyst;
	EXCEPTION WHEN duplicate_object OR unique_violation OR insufficient_privilege THEN
		NULL;
	END;
	GRANT USAGE ON SCHEMA analysis TO vrx_analyst;
	GRANT SELECT ON ALL TABLES IN SCHEMA analysis TO vrx_analyst;
EXCEPTION WHEN undefined_object THEN
	NULL;
END $$;
