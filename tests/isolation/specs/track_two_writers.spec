# Two connections edit one tracked row. Each has the row's earlier versions in its cache, and the
# one that waits must start from what the other committed. Against [0], under metric absolute, the
# distance is the sum of the series.

setup
{
    CREATE TABLE readings (id integer PRIMARY KEY, signal rleseries);
    INSERT INTO readings VALUES (1, '[1*100,2*100]');
    SELECT dtw_track('readings', 'signal', 'total', '[0]', metric => 'absolute');
}

teardown { DROP TABLE readings; }

session a
setup           { BEGIN; }
step a_append   { UPDATE readings SET signal = rle_append(signal, 10) RETURNING signal, total; }
step a_edit     { UPDATE readings SET signal = rle_splice(signal, 150, 1, '[22]') RETURNING signal, total; }
step a_track    { SELECT dtw_track('readings', 'signal', 'total', '[1]', metric => 'absolute'); }
step a_commit   { COMMIT; }
step a_rollback { ROLLBACK; }

session b
step b_snapshot { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT total FROM readings; }
step b_append   { UPDATE readings SET signal = rle_append(signal, 1000) RETURNING signal, total; }
step b_edit     { UPDATE readings SET signal = rle_splice(signal, 120, 1, '[5]') RETURNING signal, total; }
step b_touch    { UPDATE readings SET id = 1 RETURNING signal, total; }
step b_upsert   { INSERT INTO readings VALUES (1, '[4000]') ON CONFLICT (id) DO UPDATE SET signal = readings.signal || excluded.signal RETURNING signal, total; }
step b_merge    { MERGE INTO readings USING (VALUES (1)) AS v (id) ON readings.id = v.id WHEN MATCHED THEN UPDATE SET signal = rle_append(signal, 7000); }
step b_rollback { ROLLBACK; }
step b_check    { SELECT signal, total FROM readings; }

permutation a_append b_append a_commit a_edit b_edit
permutation b_edit a_edit b_append a_rollback
permutation a_edit b_edit a_commit
permutation a_append b_touch a_commit
permutation a_edit b_upsert a_commit
permutation a_append b_merge a_commit b_check

# A serialization failure leaves nothing behind.
permutation b_snapshot a_append b_append a_commit b_rollback b_append

# A writer that waits for dtw_track uses the new reference.
permutation b_edit a_track b_append a_commit
