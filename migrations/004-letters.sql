-- Cases with a state that runs no vrx. Both columns are NULL in older cases, which go by the network.
ALTER TABLE cases ADD channel text, ADD letters jsonb; -- [{exchange, type, status}]

-- A letter that was posted or settled is no failure, and has no time of response.
CREATE OR REPLACE FUNCTION count_exchanges(ids uuid[]) RETURNS void LANGUAGE sql
BEGIN ATOMIC
	INSERT INTO exchange_counts AS c (grain, period, peer, type, direction, messages, failures, retries, times)
	SELECT grain, date_trunc(grain, day::timestamp), peer, type, direction,
		sum(messages), sum(failures), sum(retries),
		histogram_sum(array_agg((bucket << 40) + messages) FILTER (WHERE bucket IS NOT NULL))
	FROM (SELECT (created_at AT TIME ZONE (SELECT time_zone FROM gateway))::date AS day, peer,
			coalesce(type, 'unreadable') AS type, direction,
			CASE WHEN status IN ('received', 'delivered')
				THEN time_bucket(date_part('epoch', answered_at - created_at) * 1000) END AS bucket,
			count(*) AS messages, sum(greatest(attempts - 1, 0)) AS retries,
			count(*) FILTER (WHERE status NOT IN ('received', 'delivered', 'posted', 'settled')) AS failures
		FROM unnest(ids) wanted, LATERAL (SELECT * FROM exchanges WHERE id = wanted LIMIT 1) e
		GROUP BY 1, 2, 3, 4, 5) fresh, unnest(ARRAY['day', 'month']) grain
	GROUP BY 1, 2, 3, 4, 5
	ON CONFLICT (grain, period, peer, type, direction) DO UPDATE SET
		messages = c.messages + excluded.messages, failures = c.failures + excluded.failures,
		retries = c.retries + excluded.retries, times = histogram_sum(c.times || excluded.times);
END;
