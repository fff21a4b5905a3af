# Trackers and their values through a parallel dump and restore, a dump into another encoding, and
# logical replication.
use strict;
use warnings;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = PostgreSQL::Test::Cluster->new('track_dump');
$node->init(allows_streaming => 'logical', extra => [ '--encoding=UTF8', '--no-locale' ]);
$node->append_conf('postgresql.conf', "log_statement = none\nshared_buffers = 32MB");
$node->start;
$node->safe_psql('postgres', "CREATE DATABASE $_") for qw(source restored subscriber);
$node->safe_psql('postgres', "CREATE DATABASE latin ENCODING 'LATIN1' TEMPLATE template0");

# A long reference of numbers that need all their digits, labels that need quoting and converting,
# a dropped and a renamed column, and partitions. The client's settings must not matter.
$node->safe_psql('source', <<'SQL');
CREATE SCHEMA "Time Warp";
CREATE EXTENSION pg_timewarp SCHEMA "Time Warp";
SET search_path = public, "Time Warp";
SET client_encoding = 'LATIN1';
SET extra_float_digits = -10;
CREATE TABLE sensors (scrap integer, id integer PRIMARY KEY, trace rleseries) PARTITION BY HASH (id);
ALTER TABLE sensors DROP COLUMN scrap;
CREATE TABLE sensors_0 PARTITION OF sensors FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE sensors_1 PARTITION OF sensors FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO sensors SELECT id, rle_agg(cos(i * id) ORDER BY i)
FROM generate_series(1, 4) AS id, generate_series(1, 400) AS i GROUP BY id;
SELECT dtw_track('sensors', 'trace', 'drift', rle_agg(sin(i) ORDER BY i))
FROM generate_series(1, 20000) AS i;
ALTER TABLE sensors RENAME trace TO signal;
CREATE TABLE states (id integer PRIMARY KEY, log rleseries);
INSERT INTO states VALUES (1, rle_from_array(ARRAY['it''s', U&'arr\00EAt', 'a\000"b']));
SELECT dtw_track('states', 'log', 'gap', rle_from_array(ARRAY[U&'d\00E9j\00E0', 'a\000"b', 'it''s']),
                 costs => jsonb_build_object(U&'d\00E9j\00E0', jsonb_build_object('it''s', 0.25)));
CREATE VIEW wrong AS
SELECT id FROM sensors, (SELECT reference FROM dtw_trackers WHERE distance = 'drift' OFFSET 0) AS t
WHERE (abs(drift - dtw(reference, signal)) <= 1e-9 * drift) IS NOT TRUE
UNION ALL
SELECT id FROM states, (SELECT * FROM dtw_trackers WHERE distance = 'gap' OFFSET 0) AS t
WHERE gap IS DISTINCT FROM dtw(reference, log, costs => costs);
SQL

sub query
{
	my ($database, $sql) = @_;
	return $node->safe_psql($database,
		qq{SET search_path = public, "Time Warp"; SET client_encoding = 'UTF8'; $sql});
}

my $rows = 'SELECT md5(t::text) FROM sensors AS t ORDER BY id; SELECT id, log, gap FROM states';
my $trackers = 'SELECT * FROM dtw_trackers ORDER BY distance';
my $append = q{
	UPDATE sensors SET signal = rle_append(signal, 0.5);
	UPDATE states SET log = log || '[run]'::rleseries;
	SELECT appends, recomputes, cells, (SELECT count(*) FROM wrong) FROM dtw_stats()};
is(query('source', 'SELECT gap FROM states'), '2.25', 'the costs arrived in the right encoding');

my $dump = $node->basedir . '/dump';
$node->command_ok([ 'pg_dump', '-Fd', '-j2', '-f', $dump, 'source' ], 'parallel dump');
for my $database (qw(restored latin))
{
	$node->command_ok([ 'pg_restore', '-j2', '--exit-on-error', '-d', $database, $dump ],
		"parallel restore into $database");
	ok(query($database, $trackers) eq query('source', $trackers), "$database has the same trackers");
	is(query($database, $rows), query('source', $rows), "$database has the same values");
}
is(query('restored', $append), '5|0|80003|0', 'appends go on from the restored state');
is(query('latin', $append), '4|1|80012|0', 'state about converted labels is computed again');

# The subscriber has the trackers too. They do not fire for replicated rows, which come whole.
$node->command_ok(
	[ 'pg_restore', '--schema-only', '--exit-on-error', '-d', 'subscriber', $dump ],
	'schema for the subscriber');
query('source', 'CREATE PUBLICATION everything FOR ALL TABLES');
query('source', q{SELECT pg_create_logical_replication_slot('copy', 'pgoutput')});
my $source = $node->connstr('source') =~ s/'/''/gr;
query('subscriber',
	"CREATE SUBSCRIPTION copy CONNECTION '$source' PUBLICATION everything WITH (create_slot = false)"
);
$node->poll_query_until('subscriber', q{SELECT bool_and(srsubstate = 'r') FROM pg_subscription_rel})
  or die 'the first copy did not end';
for my $binary (qw(false true))
{
	query('subscriber', "ALTER SUBSCRIPTION copy SET (binary = $binary)");
	query(
		'source', qq{
		$append;
		UPDATE sensors SET signal = rle_splice(signal, 9, 1, '[]') WHERE id = 1;
		UPDATE sensors SET id = id WHERE id = 2;
		INSERT INTO sensors SELECT max(id) + 1, '[1*1000000000]' FROM sensors});
	my $count = query('source', 'SELECT count(*) FROM sensors');
	$node->poll_query_until('subscriber', "SELECT count(*) = $count FROM sensors")
	  or die 'the subscriber did not catch up';
	is(query('subscriber', $rows), query('source', $rows), "replicated with binary = $binary");
}
like(query('subscriber', $append), qr/^7\|0\|\d+\|0$/, 'the subscriber appends from replicated state');

done_testing();
