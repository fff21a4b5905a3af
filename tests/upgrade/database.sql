-- What a user of 0.1.0 may have stored. Only the released library runs this.
CREATE EXTENSION amcheck;

-- Seeded series of every layout: plain and in runs, whole and fractional, inline and TOASTed.
CREATE TABLE numbers (
    id integer PRIMARY KEY,
    s rleseries,
    from_ramp float8 GENERATED ALWAYS AS (dtw(s, '[0,1.5,3,4.5]')) STORED,
    normal rleseries GENERATED ALWAYS AS (rle_znorm(s)) STORED
);
INSERT INTO numbers
SELECT id, rle_agg(CASE WHEN id % 2 = 0 THEN round(level) ELSE level END, times ORDER BY i)
FROM (SELECT id, i, sum(hashint4(id * 1000 + i) / 7e8::float8) OVER (PARTITION BY id ORDER BY i) AS level,
             1 + abs(hashint4(i - id * 1000) % (ARRAY[1, 3, 30, 300, 1000000])[1 + id % 5]) AS times
      FROM generate_series(1, 40) AS id, generate_series(1, 10 + id * 8) AS i) AS runs
GROUP BY id;

CREATE TABLE labels (id integer PRIMARY KEY, s rleseries) PARTITION BY HASH (id);
CREATE TABLE labels_0 PARTITION OF labels FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE labels_1 PARTITION OF labels FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO labels
SELECT id, rle_agg((ARRAY['A', 'C', 'G', 'arrêt', 'it''s "on"'])[1 + abs(hashint4(id * 1000 + i) % 5)],
                   1 + abs(hashint4(i - id * 1000) % (ARRAY[1, 4, 20])[1 + id % 3]) ORDER BY i)
FROM generate_series(1, 18) AS id, generate_series(1, 5 + id * 2) AS i GROUP BY id;
INSERT INTO labels VALUES (19, '[]'), (20, NULL);

CREATE TABLE by_hash (s rleseries) PARTITION BY HASH (s);
CREATE TABLE by_hash_0 PARTITION OF by_hash FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE by_hash_1 PARTITION OF by_hash FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO by_hash SELECT s FROM labels;

CREATE INDEX ON numbers USING hash (s);
CREATE INDEX ON numbers ((s <-> '[0.5*40,3.25*90,-1*7]'));
CREATE INDEX ON numbers (dtw_substring('[0.5,2.5*30,1]', s));
CREATE INDEX ON numbers (rle_at(rle_znorm(s), 3));
CREATE INDEX ON numbers (rle_slice(rle_quantize(s, 0.3), 1, 20));
CREATE INDEX ON labels (s);
CREATE INDEX ON labels (dtw(s, 'ACG', costs => '{"A": {"G": 0.3}, "*": 1.1}'));
CREATE INDEX ON labels (eddc('ACCG', s, '{"ins": 3, "del": 3}'));

SELECT dtw_track('numbers', 's', 'drift', '[0*3,1.5,3*40,-2]');
SELECT dtw_track('numbers', 's', 'best', '[1,3,1]', measure => 'substring', metric => 'absolute');
SELECT dtw_track('labels', 's', 'gap', 'AACG', costs => '{"A": {"arrêt": 2}}');
SELECT dtw_track('labels', 's', 'edits', 'AACG', measure => 'edit');
SELECT dtw_track('labels', 's', 'copies', 'AACG', measure => 'eddc', costs => '{"ins": 4, "del": 4}');

CREATE VIEW nearest AS
SELECT id, dtw(s, '[0,1,2,1]', band => 3) AS distance FROM numbers ORDER BY distance, id LIMIT 5;
CREATE VIEW matches AS SELECT id, found.* FROM labels, dtw_search('AC', s, top => 2) AS found;
CREATE VIEW trackers AS SELECT * FROM dtw_trackers;
CREATE VIEW joined AS SELECT rle_agg(label, length ORDER BY id, start_pos) FROM labels, rle_runs(s);
CREATE FUNCTION from_zero(s rleseries) RETURNS float8 IMMUTABLE RETURN s <-> '[0]';
