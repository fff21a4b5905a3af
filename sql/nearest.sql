-- dtw_nearest returns the k nearest rows of a table, in order.
CREATE TABLE levels (id integer, spare text, signal rleseries, states rleseries);
ALTER TABLE levels DROP spare;
INSERT INTO levels VALUES
    (1, '[1, 2, 7]',    '[idle*3, run]'),
    (2, '[1, 1, 2, 3]', '[idle, stop]'),
    (3, NULL,           '[run, fault]'),
    (4, '[1, 2, 4]',    NULL),
    (5, '[3, 4, 5]',    NULL);

SELECT * FROM dtw_nearest(NULL::levels, 'signal', '[1, 2, 3]', k => 2);

-- NULL series are skipped, even when fewer than k rows are left.
SELECT id, dtw(signal, '[1, 2, 3]', metric => 'squared')
  FROM dtw_nearest(NULL::levels, 'signal', '[1, 2, 3]', k => NULL);

-- The options are those of dtw.
SELECT id FROM dtw_nearest(NULL::levels, 'signal', '[1, 2, 3]', band => 0, metric => 'absolute');
SELECT id FROM dtw_nearest(NULL::levels, 'states', '[idle, fault]', 1,
                           costs => '{"stop": {"fault": 0.1}}');

SELECT count(*) FROM dtw_nearest(NULL::levels, 'signal', NULL);
SELECT count(*) FROM dtw_nearest(NULL::levels, 'signal', '[1]', k => 0);

-- Views and domains work, and so does one search for each row of another table.
CREATE DOMAIN trace AS rleseries;
CREATE VIEW odd_levels AS SELECT id, signal::trace FROM levels WHERE id % 2 = 1;
SELECT levels.id, nearest.id AS nearest_odd
  FROM levels, dtw_nearest(NULL::odd_levels, 'signal', levels.signal, 1) nearest
 ORDER BY levels.id;

\set SHOW_CONTEXT never
SELECT * FROM dtw_nearest(NULL::integer, 'signal', '[1]');
SELECT * FROM dtw_nearest(NULL::levels, 'sygnal', '[1]');
SELECT * FROM dtw_nearest(NULL::levels, NULL, '[1]');
SELECT * FROM dtw_nearest(NULL::levels, 'id', '[1]');
SELECT * FROM dtw_nearest(NULL::levels, 'signal', '[1]', k => -1);
SELECT * FROM dtw_nearest(NULL::levels, 'signal', '[1]', band => -1);

DROP VIEW odd_levels;
DROP DOMAIN trace;
DROP TABLE levels;
