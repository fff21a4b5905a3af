# Readers and writers on tracked tables, and an immediate shutdown in the middle: every committed
# row is right on a streaming standby and after recovery, and appends go on from the stored state.
use strict;
use warnings;
use IPC::Run;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $primary = PostgreSQL::Test::Cluster->new('track_primary');
$primary->init(allows_streaming => 1);
$primary->append_conf('postgresql.conf',
	"log_statement = none\nshared_buffers = 32MB\ntimewarp.cache_size = 1MB");
$primary->start;
$primary->safe_psql('postgres', <<'SQL');
CREATE EXTENSION pg_timewarp;
CREATE TABLE sensors AS
SELECT id, 0 AS writes, rle_agg(sin(i / 7.0 + id) ORDER BY i) AS signal
FROM generate_series(1, 6) AS id, generate_series(1, 400) AS i GROUP BY id;
CREATE TABLE reference AS SELECT signal AS wave FROM sensors WHERE id = 1;
SELECT dtw_track('sensors', 'signal', 'whole', wave),
       dtw_track('sensors', 'signal', 'part', wave, measure => 'substring') FROM reference;
CREATE TABLE maps AS SELECT id, 'abbcab'::rleseries AS map FROM generate_series(1, 6) AS id;
SELECT dtw_track('maps', 'map', 'edits', 'abcabc', measure => 'edit'),
       dtw_track('maps', 'map', 'copies', 'abcabc', measure => 'eddc', costs => '{"ins": 4}');
CREATE VIEW wrong AS
SELECT id FROM sensors, reference
WHERE (abs(whole - dtw(wave, signal)) <= 1e-9 * whole
       AND abs(part - dtw_substring(wave, signal)) <= 1e-9 * part) IS NOT TRUE
UNION ALL
SELECT id FROM maps
WHERE (edits = rle_edit_distance('abcabc', map)
       AND copies = eddc('abcabc', map, '{"ins": 4}')) IS NOT TRUE;
SQL

$primary->backup('base');
my $standby = PostgreSQL::Test::Cluster->new('track_standby');
$standby->init_from_backup($primary, 'base', has_streaming => 1);
$standby->start;

my %scripts = (
	append => <<'SQL',
\set id random(1, 6)
UPDATE sensors SET signal = rle_append(signal, random()), writes = writes + 1 WHERE id = :id;
SQL
	edit => <<'SQL',
\set id random(1, 6)
\set at random(1, 400)
BEGIN;
UPDATE sensors SET signal = rle_splice(signal, :at, 1, ARRAY[random()]::rleseries),
                   writes = writes + 1 WHERE id = :id;
UPDATE maps SET map = rle_slice(map || rle_from_text(chr(97 + :at % 3)), 1 + :at / 300, 30)
WHERE id = :id;
\if :at % 5 = 0
ROLLBACK;
\else
COMMIT;
\endif
SQL
	# It fails, by dividing by zero, if it ever sees a wrong row.
	read => "SELECT 1 / (count(*) = 0)::integer FROM wrong;\n");
my @files;
for my $name (sort keys %scripts)
{
	my $path = $primary->basedir . "/$name.sql";
	append_to_file($path, $scripts{$name});
	push @files, '-f', $path . ($name eq 'read' ? '@1' : '@5');
}

my $output = '';
my $pgbench = IPC::Run::start(
	[ 'pgbench', '-n', '-c', 4, '-T', 170, '--random-seed=1', @files, $primary->connstr('postgres') ],
	'>', \$output, '2>&1');
ok( $standby->poll_query_until('postgres', 'SELECT sum(writes) >= 300 FROM sensors'),
	'the standby follows the writers');
is($standby->safe_psql('postgres', 'TABLE wrong'), '', 'the standby is right under load');
my $committed = $standby->safe_psql('postgres', 'SELECT sum(writes) FROM sensors');
$primary->stop('immediate');
$pgbench->finish;
like($output, qr/Run was aborted/, 'the shutdown came while pgbench was running');
unlike($output, qr/ERROR/, 'no reader saw a wrong row, and no writer failed');

$primary->start;
ok(slurp_file($primary->logfile) =~ /automatic recovery in progress/, 'the primary recovered');
cmp_ok($primary->safe_psql('postgres', 'SELECT sum(writes) FROM sensors'),
	'>=', $committed, 'committed writes survived');
is($primary->safe_psql('postgres', 'TABLE wrong'), '', 'every row is right after recovery');
$primary->wait_for_catchup($standby);
is($standby->safe_psql('postgres', 'TABLE wrong'), '', 'and on the standby');

$standby->promote;
for my $node ($primary, $standby)
{
	is( $node->safe_psql(
			'postgres', q{
			UPDATE sensors SET signal = rle_append(signal, 0.5);
			SELECT appends, edits, recomputes, (SELECT count(*) FROM wrong) FROM dtw_stats()}),
		'12|0|0|0',
		$node->name . ' appends from the stored state');
}

done_testing();
