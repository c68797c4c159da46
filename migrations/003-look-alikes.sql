-- Look-ups that see through look-alike letters, and what a hold has to tell.
--
-- No stored key changes: the log's are sealed, and a register is too large to rewrite. The few keys
-- that are not their own shape get an index of their own, which takes one reading of each table.

-- A key with each Greek or Cyrillic letter as the Latin one that it looks like.
CREATE FUNCTION shape(key text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
	RETURN translate(key, 'ΑΒΕΖΗΙΚΜΝΟΡΤΥΧАВЕЅІЈКМНОРСТУХ', 'ABEZHIKMNOPTYXABESIJKMHOPCTYX');

CREATE FUNCTION vin_shape(key text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
	RETURN translate(shape(key), 'IOQ', '100');

-- Whether a key may differ from its shape. Both are quicker than working the shape out.
CREATE FUNCTION odd(key text) RETURNS boolean LANGUAGE sql IMMUTABLE PARALLEL SAFE
	RETURN octet_length(key) > length(key);

CREATE FUNCTION vin_odd(key text) RETURNS boolean LANGUAGE sql IMMUTABLE PARALLEL SAFE
	RETURN key ~ '[^0-9A-HJ-NPR-Z]';

CREATE INDEX ON vehicles (vin_shape(vin_key)) WHERE vin_odd(vin_key);
CREATE INDEX ON vehicles (shape(plate_key)) WHERE odd(plate_key);
CREATE INDEX ON vehicles (shape(document_key)) WHERE odd(document_key);

-- The last word on a group is that of the latest date, which need not be the update sent last.
CREATE FUNCTION pg_temp.group_of(key text) RETURNS text LANGUAGE sql IMMUTABLE
	RETURN CASE WHEN key LIKE 'C.%' THEN left(key, 3) ELSE key END;

UPDATE vehicles SET version = version + 1, flat = (
	WITH said AS (
		SELECT key, value, rank() OVER (PARTITION BY pg_temp.group_of(key)
			ORDER BY u ->> 'date' DESC, (u ->> 'number')::integer DESC) AS rank
		FROM jsonb_array_elements(updates) sent (u), jsonb_each(u -> 'fields'))
	SELECT flat - array_agg(key) || jsonb_object_agg(key, value) FILTER (WHERE rank = 1) FROM said)
WHERE updates IS NOT NULL AND EXISTS (SELECT FROM generate_series(1, jsonb_array_length(updates) - 1) n
	WHERE updates -> n ->> 'date' < updates -> n - 1 ->> 'date');

CREATE INDEX ON exchanges (vin_shape(vin_key)) WHERE vin_odd(vin_key);
CREATE INDEX ON exchanges (shape(plate_key)) WHERE odd(plate_key);
CREATE INDEX ON cases (vin_shape(vin_key)) WHERE vin_odd(vin_key);
CREATE INDEX ON cases (shape(plate_key)) WHERE odd(plate_key);

-- {hold: text}: whose signal it is, which case came first, why an answer could not be used.
-- It may be NULL, so that a process of the release before can work on until it is restarted.
ALTER TABLE cases ADD hold_notes jsonb;
