CREATE TABLE songradio.settings (name text PRIMARY KEY, value text NOT NULL);

-- A ledger holds a listener's last sessions, each with the songs that it served.
CREATE TABLE songradio.ledgers (listener bigint PRIMARY KEY, ledger bytea NOT NULL, at bigint NOT NULL)
    PARTITION BY HASH (listener);

CREATE TABLE songradio.erasures (listener bigint PRIMARY KEY, at bigint NOT NULL) PARTITION BY HASH (listener);

CREATE TABLE songradio.events (
    listener bigint NOT NULL, id text, type text NOT NULL, track_id text NOT NULL, ms_played bigint,
    at bigint NOT NULL, UNIQUE (listener, id)
) PARTITION BY HASH (listener);

DO $$
DECLARE
    parent text;
BEGIN
    FOREACH parent IN ARRAY ARRAY['ledgers', 'erasures', 'events'] LOOP
        FOR part IN 0..15 LOOP
            EXECUTE format(
                'CREATE TABLE songradio.%I PARTITION OF songradio.%I FOR VALUES WITH (MODULUS 16, REMAINDER %s)',
                parent || '_' || part, parent, part);
        END LOOP;
    END LOOP;
END $$;
