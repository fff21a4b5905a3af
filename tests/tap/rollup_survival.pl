# Rollups and their trackers through a crash, and through dump and restore.
use strict;
use warnings;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = PostgreSQL::Test::Cluster->new('rollup_survival');
$node->init;
$node->append_conf('postgresql.conf', "log_statement = none\nshared_buffers = 32MB");
$node->start;
$node->safe_psql('postgres', "CREATE DATABASE $_") for qw(source restored plain);

sub query
{
	my ($database, $sql) = @_;
	return $node->safe_psql($database, qq{SET search_path = public, "Time Warp"; $sql});
}

# A dropped column shifts the others' numbers in the restored tables.
query('source', <<'SQL');
CREATE SCHEMA "Time Warp";
CREATE EXTENSION pg_timewarp SCHEMA "Time Warp";
SET extra_float_digits = -14;
CREATE TABLE readings (scrap integer, device text, at timestamptz, watts float8) PARTITION BY HASH (device);
CREATE INDEX ON readings (device, at);
CREATE TABLE readings_0 PARTITION OF readings FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE readings_1 PARTITION OF readings FOR VALUES WITH (MODULUS 2, REMAINDER 1);
SELECT rle_rollup('days', 'readings', 'at', '{watts}', '1 minute', '1 day', '{device}', 0.125, 'Europe/Berlin');
SELECT rle_rollup('recent', 'readings', 'at', '{watts}', '1 minute', '2 hours', '{device}', latest => true);
SELECT dtw_track(rollup, 'series', 'drift', '[0,1,0]') FROM (VALUES ('days'::regclass), ('recent')) AS r (rollup);
ALTER TABLE readings DROP scrap;
ALTER TABLE readings RENAME watts TO power;
ALTER TABLE days RENAME TO "Each day";
CREATE UNLOGGED TABLE passing (at timestamptz PRIMARY KEY, v float8);
SELECT rle_rollup('passing_days', 'passing', 'at', '{v}', '1 s', '1 day');
INSERT INTO passing VALUES (now(), 1);
CHECKPOINT;
SQL

sub add
{
	my ($database, $from) = @_;
	query(
		$database, qq{
		INSERT INTO readings SELECT 'plug ' || i % 3, timestamptz '2024-03-29Z' + i * 7919 % 5000 * interval '1 min', sin(i)
		FROM generate_series($from, $from + 500) AS i;
		DELETE FROM readings WHERE power > 0.9});
}

my $rows = q{
	SELECT device, start, md5(series::text), abs(drift - dtw('[0,1,0]', series)) < 1e-9
	FROM (TABLE "Each day" UNION ALL TABLE recent) AS r ORDER BY 1, 2, 3};

sub is_current
{
	my ($database, $name) = @_;
	my $kept = query($database, $rows);
	like($kept, qr/\A(.*\|t\n?){15,}\z/, "$name: the distances are right");
	query($database, 'DELETE FROM "Each day"; DELETE FROM recent; SELECT rle_rollup_refresh(rollup) FROM rle_rollups');
	is($kept, query($database, $rows), "$name: the rows equal fresh ones");
}

add('source', 0);
my $before = query('source', $rows);
$node->stop('immediate');
$node->start;
is(query('source', $rows), $before, 'the rows survive a crash');
is(query('source', 'SELECT count(*) FROM passing_days'), '0', 'an unlogged rollup goes with its source');
add('source', 1000);
is_current('source', 'after a crash');

my $dump = $node->basedir . '/dump';
$node->command_ok([ 'pg_dump', '-Fd', '-f', $dump, 'source' ], 'dump');
$node->command_ok([ 'pg_restore', '-j2', '--exit-on-error', '-d', 'restored', $dump ], 'parallel restore');
$node->command_ok([ 'pg_restore', '--exit-on-error', '-d', 'plain', $dump ], 'restore');
$node->command_ok([ 'pg_restore', '--clean', '--if-exists', '--exit-on-error', '-d', 'source', $dump ],
	'restore over the original');
my $definitions = 'SELECT * FROM rle_rollups ORDER BY rollup::text';
like(query('restored', $definitions),
	qr/^"Each day"\|readings\|at\|\{power\}\|00:01:00\|1 day\|\{device\}\|0.125\|Europe\/Berlin\|f\|t$/m,
	'the definition is restored');
for my $database (qw(restored plain))
{
	is(query($database, $definitions), query('source', $definitions), "$database has the same rollups");
	is(query($database, $rows), query('source', $rows), "$database has the same rows");
	add($database, 2000);
	is_current($database, $database);
}
query('restored', q{SELECT rle_rollup_drop('recent'); DROP TABLE readings, passing});
is(query('restored', q{SELECT count(*) FROM pg_trigger WHERE tgname ~ 'rollup'}), '0',
	'restored triggers go with their tables');

done_testing();
