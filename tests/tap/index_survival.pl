# A timewarp index under writers and vacuum, on a standby, after a crash, and with damaged pages.
use strict;
use warnings;
use IPC::Run;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $primary = PostgreSQL::Test::Cluster->new('index_primary');
$primary->init(allows_streaming => 1);
$primary->append_conf('postgresql.conf', <<'CONF');
log_statement = none
shared_buffers = 32MB
enable_seqscan = off
jit = off
hot_standby_feedback = on
wal_consistency_checking = 'generic'
CONF
$primary->start;
$primary->safe_psql('postgres', <<'SQL');
CREATE EXTENSION pg_timewarp;
CREATE FUNCTION wave(seed integer) RETURNS rleseries IMMUTABLE
RETURN (SELECT rle_agg(sin(i * (1 + seed % 97) / 200.0 + seed) ORDER BY i)
        FROM generate_series(1, 40 + seed % 3 * 30) AS i);
CREATE TABLE waves AS SELECT id, 0 AS writes, wave(id) AS s FROM generate_series(1, 1000) AS id;
CREATE INDEX ON waves (id);
CREATE INDEX nearest ON waves USING timewarp (s);
CREATE UNLOGGED TABLE scratch AS TABLE waves;
CREATE INDEX ON scratch USING timewarp (s);
-- Both searches see one snapshot. Adding 0 hides the second one's distance from the planner.
CREATE FUNCTION agrees(seed integer) RETURNS boolean STABLE
RETURN ARRAY(SELECT id FROM waves ORDER BY dtw(s, wave(seed), 4), id LIMIT 8)
     = ARRAY(SELECT id FROM waves ORDER BY dtw(s, wave(seed), 4) + 0, id LIMIT 8);
CREATE VIEW right_answers AS
SELECT bool_and(agrees(seed)) AND (SELECT count(*) FROM waves WHERE s <-> '[0]' < 1e9)
                                = (SELECT count(*) FROM waves)
FROM generate_series(1, 10) AS seed;
SQL
my $search = 'SELECT id FROM waves ORDER BY dtw(s, wave(1), 4), id LIMIT 8';
like($primary->safe_psql('postgres', "EXPLAIN $search"), qr/Index Name: nearest/, 'it is used');

$primary->backup('base');
my $standby = PostgreSQL::Test::Cluster->new('index_standby');
$standby->init_from_backup($primary, 'base', has_streaming => 1);
$standby->start;

my %scripts = (
	'change@12' => <<'SQL',
\set id random(1, 1000)
\set seed random(1, 1000000)
BEGIN;
UPDATE waves SET s = wave(:seed), writes = writes + 1 WHERE id = :id;
INSERT INTO waves VALUES (1000 + :seed, 0, wave(:seed + 1));
\if :seed % 3 = 0
ROLLBACK;
\else
COMMIT;
\endif
SQL
	'vacuum@1' => "VACUUM (SKIP_LOCKED, INDEX_CLEANUP ON) waves;\n",
	# It fails, by dividing by zero, if it ever sees a wrong answer.
	'read@2' => "\\set seed random(1, 1000000)\nSELECT 1 / agrees(:seed)::integer;\n");
my @files;
for my $key (sort keys %scripts)
{
	my ($name, $weight) = split /@/, $key;
	append_to_file($primary->basedir . "/$name.sql", $scripts{$key});
	push @files, '-f', $primary->basedir . "/$name.sql\@$weight";
}
my $output = '';
my $pgbench = IPC::Run::start(
	[ 'pgbench', '-n', '-c', 4, '-T', 170, '--random-seed=1', @files, $primary->connstr('postgres') ],
	'>', \$output, '2>&1');
ok($standby->poll_query_until('postgres', 'SELECT sum(writes) >= 300 FROM waves'),
	'the standby follows the writers');
is($standby->safe_psql('postgres', 'TABLE right_answers'), 't', 'the standby is right under load');
$primary->safe_psql('postgres', 'REINDEX INDEX CONCURRENTLY nearest');
ok($primary->poll_query_until('postgres', 'SELECT sum(writes) >= 700 FROM waves'),
	'the writers go on after a concurrent build');
$primary->stop('immediate');
$pgbench->finish;
like($output, qr/Run was aborted/, 'the shutdown came while pgbench was running');
unlike($output, qr/ERROR/, 'no reader saw a wrong answer, and no writer failed');

$primary->start;
is($primary->safe_psql('postgres', 'TABLE right_answers'), 't', 'it is right after recovery');
is( $primary->safe_psql(
		'postgres',
		"INSERT INTO scratch VALUES (7, 0, '[1]'); SELECT id FROM scratch ORDER BY s <-> '[0]' LIMIT 3"),
	'7',
	'an unlogged index starts again empty');
$primary->safe_psql('postgres',
	'VACUUM waves; UPDATE waves SET s = wave(id * 7) WHERE id < 500; VACUUM waves');
$primary->wait_for_catchup($standby);
is($_->safe_psql('postgres', 'TABLE right_answers'), 't', $_->name . ' is right after more writes')
  for ($primary, $standby);
$standby->stop;

# After a build, block 1 holds summaries and block 2 copies. The format is 4 bytes from a page's end.
for my $case (
	[ 'the format', 8188, pack('S', 9), qr/unknown format version 9/ ],
	[ 'a summary', 8192 + 700, 'damage', qr/damaged page at block 1/ ],
	[ 'a copy', 2 * 8192 + 8000, 'damage', qr/damaged page at block 2/ ],
	[ 'a whole page', 8192, "\0" x 8192, qr/damaged page at block 1/ ])
{
	my ($name, $offset, $bytes, $message) = @$case;
	my $file = $primary->safe_psql('postgres',
		"REINDEX INDEX nearest; SELECT pg_relation_filepath('nearest')");
	$primary->stop;
	open my $handle, '+<:raw', $primary->data_dir . "/$file" or die $!;
	seek $handle, $offset, 0;
	print $handle $bytes;
	close $handle;
	$primary->start;
	my (undef, undef, $error) =
	  $primary->psql('postgres', "SELECT count(*) FROM waves WHERE s <-> '[0]' < 1e9");
	# A server with data checksums notices first.
	like($error, qr/$message|invalid page in block/, "damage to $name is a clear error");
}
is($primary->safe_psql('postgres', 'REINDEX INDEX nearest; TABLE right_answers'),
	't', 'REINDEX mends it');

done_testing();
