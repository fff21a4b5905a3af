-- Tracker state as the first release wrote it, on a little-endian server. Every later release must
-- append to these rows without a recompute, so never regenerate them. They hold, in order: whole
-- sums, fractions, linear pieces, a search, and two edit-distance columns.
CREATE TABLE samples (measure track_measure, reference rleseries, series rleseries,
                      distance float8, more rleseries, state bytea);
INSERT INTO samples VALUES
    ('dtw', '[1,2,3]', '[1,2,7]', 4, '[6]',
     '\x01579a6c3e7c670da6000000000000104001000000000000f03f03000000000000f07f0000000000'
     '00f07f0003014a171100af45d433606daa1d'),
    ('dtw', '[0.5,2.25,3]', '[1,2,7]', 4.038873605350878, '[3]',
     '\x010a6ffddf661b866876a37e7bce27104001000000000000f03f03000000000000f07f0000000000'
     '00f07f00030000000000006046400000000000e036400000000000503040004b628ab8a55bf3cc'),
    ('dtw', '[1*1000000000,5*1000000000]', '[2*1000000000,4*3]', 44721.359549995796, '[5*2]',
     '\x015211757184877d6527fe6e812bd6e54001000000000000f03f8394ebdc03000000000000f07f00'
     '0000000000f07f0000010300ff93ebdc030000800d65cdcd41000000000000000000020000800165'
     'cdcd41000000000000000000fc93ebdc030000000265cdcd41000000000000f03feb6f0d4eec6c17'
     '45'),
    ('substring', '[A,C,G,T]', '[T*2,A,C*2,G,A]', 1, 'CGT',
     '\x014c9d107b0cf9b523000000000000f03f01000000000000f03f07000000000000f03f0000000000'
     '00000000040100020000006cf0da4bfbef6c20'),
    ('edit', '[k,i,t*2,e,n]', '[s,i,t*2,i,n]', 2, 'g',
     '\x012a2ec05ca3d592b9000000000000004002000000000000f03f06000000000000f07f0000000000'
     '0018400006010c01010100010012c8e83377a54fda'),
    ('eddc', '[a,b,c]', '[a,b*2,c]', 1, 'c',
     '\x017bceaf31c78cce83000000000000f03f02000000000000f03f04000000000000f07f0000000000'
     '001040000301060101008cc05852ab14e8e3');

-- Plants a sample as a restore would, with the trigger off, and appends to it.
CREATE FUNCTION append_to(sample samples, OUT appends bigint, OUT cells bigint, OUT distance float8)
LANGUAGE plpgsql AS $$
BEGIN
    CREATE TABLE restored (reference rleseries, series rleseries);
    PERFORM dtw_track('restored', 'series', 'd', reference_column => 'reference',
                      measure => sample.measure);
    ALTER TABLE restored DISABLE TRIGGER USER;
    INSERT INTO restored VALUES (sample.reference, sample.series, sample.distance, sample.state);
    ALTER TABLE restored ENABLE TRIGGER USER;
    PERFORM dtw_stats_reset();
    UPDATE restored SET series = series || sample.more RETURNING d INTO distance;
    SELECT s.appends, s.cells INTO appends, cells FROM dtw_stats() AS s;
    DROP TABLE restored;
END $$;
SELECT measure, reference, series || more AS series, appended.*
FROM samples, append_to(samples) AS appended;

-- The first sample, with its sums set to 0 and its fingerprints made valid again. The trigger never
-- reads the state that a statement writes.
CREATE TABLE forged (reference rleseries, series rleseries);
SELECT dtw_track('forged', 'series', 'd', reference_column => 'reference');
CREATE VIEW forgery AS SELECT
     '\x01579a6c3e7c670da6000000000000000001000000000000f03f03000000000000f07f0000000000'
     '00f07f0003010000000076601ba8637438e2'::bytea AS state;
SET timewarp.cache_size = 0;
INSERT INTO forged SELECT '[1,2,3]', '[1,2,7]', 0, state FROM forgery RETURNING d;
UPDATE forged SET d = 0, d_state = state FROM forgery RETURNING d;
UPDATE forged SET series = rle_append(series, 6), d_state = state FROM forgery RETURNING d;

DROP VIEW forgery;
DROP FUNCTION append_to;
DROP TABLE samples, forged;
