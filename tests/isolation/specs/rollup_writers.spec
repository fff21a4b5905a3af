# Two connections write readings under one rollup. The one that waits must see what the other
# committed, or fail to serialize. Spans have four slots.

setup
{
    CREATE TABLE readings (device integer, at timestamptz, watts float8);
    CREATE INDEX ON readings (device, at);
    CREATE FUNCTION put(device integer, minute integer, watts float8) RETURNS void
    BEGIN ATOMIC INSERT INTO readings VALUES (device, to_timestamp(60 * minute), watts); END;
    SELECT put(1, 0, 10);
    SELECT rle_rollup('spans', 'readings', 'at', ARRAY['watts'], '1 minute', '4 minutes', ARRAY['device']);
}

teardown { DROP TABLE readings, spans CASCADE; }

session a
setup            { BEGIN; }
step a_same      { DO $$ BEGIN PERFORM put(1, 0, 10); END $$; }
step a_next_span { DO $$ BEGIN PERFORM put(1, 6, 20); END $$; }
step a_new_key   { DO $$ BEGIN PERFORM put(2, 1, 30); END $$; }
step a_delete    { DELETE FROM readings; }
step a_refresh   { SELECT rle_rollup_refresh('spans'); }
step a_commit    { COMMIT; }
step a_rollback  { ROLLBACK; }

session b
step b_snapshot  { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM readings; }
step b_repeat    { DO $$ BEGIN PERFORM put(1, 0, 40); END $$; }
step b_later     { DO $$ BEGIN PERFORM put(1, 2, 50); END $$; }
step b_new_key   { DO $$ BEGIN PERFORM put(2, 6, 60); END $$; }
step b_other_key { DO $$ BEGIN PERFORM put(3, 0, 70); END $$; }
step b_create    { SELECT rle_rollup('more', 'readings', 'at', ARRAY['watts'], '1 minute', '1 minute', ARRAY['device']);
                   SELECT series FROM more ORDER BY start; SELECT rle_rollup_drop('more'); }
step b_end       { COMMIT; }
step b_check     { SELECT device, series FROM spans ORDER BY device, start; }

# A reading that changes no series still counts in the next mean.
permutation a_same b_repeat a_commit b_check
# The late reading is held into the row that the other has just added.
permutation a_next_span b_later a_commit b_check
permutation a_next_span b_later a_rollback b_check
permutation a_delete b_later a_commit b_check
# A key that has no row to lock yet.
permutation a_new_key b_new_key a_commit b_check
# Other keys do not wait.
permutation a_next_span a_new_key b_other_key a_commit b_check
permutation a_refresh b_later a_commit b_check

# An old snapshot cannot lose a reading.
permutation b_snapshot a_same a_commit b_repeat b_end b_repeat b_check
permutation b_snapshot a_next_span b_later a_commit b_end b_check
permutation b_snapshot a_new_key b_new_key a_commit b_end b_check
permutation b_snapshot a_next_span b_create a_commit b_end
