-- Samples of format version 2, laid out from docs/storage.md. Every later release must read them:
-- add to this file, but change no sample and no hash. The disk samples are little-endian, and leave
-- out the server's length word.
\pset tuples_only on
\pset format unaligned

CREATE TEMP TABLE samples (printed text, disk bytea, wire bytea);
INSERT INTO samples VALUES
    ('[[1,2],[1.5,-2]]',
     '\x02020303 02000000 00000000 0200000000000000 000000000000f03f 0000000000000040 000000000000f83f 00000000000000c0',
     '\x02020100 00000002 3ff0000000000000 4000000000000000 3ff8000000000000 c000000000000000'),
    ('[[0,1,2]*300]',
     '\x02030347 01000000 00000000 2c01000000000000 0000000000000000 000000000000f03f 0000000000000040 2c01',
     '\x02030101 00000001 0000000000000000 3ff0000000000000 4000000000000000 000000000000012c');

-- byteasend returns a copy of its argument, which lets bytes pass for a stored value.
CREATE FUNCTION pg_temp.stored(bytea) RETURNS rleseries AS 'byteasend' LANGUAGE internal STRICT;

SELECT pg_temp.stored(disk), pg_temp.stored(disk) = printed::rleseries,
       rleseries_send(printed::rleseries) = wire, rleseries_hash(pg_temp.stored(disk))
FROM samples;

-- Version 1 with two channels, and a channel more than there is room for.
SELECT pg_temp.stored(set_byte(disk, 0, 1)) FROM samples;
SELECT pg_temp.stored(set_byte(disk, 1, 4)) FROM samples;
