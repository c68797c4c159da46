-- Each state's registration authority, for letters.
CREATE TABLE authorities (
	state text PRIMARY KEY,
	name text,
	address jsonb NOT NULL DEFAULT '[]', -- its lines
	email text,
	language text,
	issues_part2 boolean -- NULL if nobody has said
);
