# A coordinator searches two postgres_fdw shards and a partition of its own.
use strict;
use warnings;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my ($coordinator, $east, $west) = map { PostgreSQL::Test::Cluster->new($_) } qw(coordinator east west);
my $columns = '(id integer, s tw.rleseries)';
for my $node ($coordinator, $east, $west) {
    $node->init(extra => [ '--no-locale', '-E', 'UTF8' ]);
    $node->append_conf('postgresql.conf', "jit = off\nsearch_path = 'public, tw'");
    $node->start;
    $node->safe_psql('postgres', 'CREATE SCHEMA tw; CREATE EXTENSION pg_timewarp SCHEMA tw');
}

sub run { return $coordinator->safe_psql('postgres', shift); }

sub messages_of {
    my (undef, $rows, $messages) = $coordinator->psql('postgres', shift);
    return wantarray ? ($messages, $rows) : $messages;
}

run("CREATE EXTENSION postgres_fdw;
     CREATE TABLE walks $columns PARTITION BY LIST ((id % 3));
     CREATE TABLE walks_here PARTITION OF walks FOR VALUES IN (0)");
my $remainder = 0;
for my $shard ($east, $west) {
    my ($name, $host, $port) = ($shard->name, $shard->host, $shard->port);
    $remainder++;
    $shard->safe_psql('postgres', "CREATE TABLE walks $columns");
    run("CREATE SERVER $name FOREIGN DATA WRAPPER postgres_fdw
             OPTIONS (host '$host', port '$port', dbname 'postgres',
                      extensions 'pg_timewarp', async_capable 'true', batch_size '100');
         CREATE USER MAPPING FOR PUBLIC SERVER $name OPTIONS (password_required 'false');
         CREATE FOREIGN TABLE walks_$name PARTITION OF walks FOR VALUES IN ($remainder)
             SERVER $name OPTIONS (table_name 'walks')");
}
# Whole numbers, so that distances tie.
run("SELECT setseed(0.5);
     CREATE TABLE copy AS
     SELECT id, CASE WHEN id % 50 > 0 THEN rle_agg(floor(random() * 4) ORDER BY i) END AS s
       FROM generate_series(1, 600) id, generate_series(1, 12) i GROUP BY id;
     INSERT INTO walks SELECT * FROM copy");

my $query = "'[0,1,2,3,3,2,1,0,0,1,2,3]'";
my $distance = "dtw(s, $query, band => 2)";
my $nearest = "SELECT $distance FROM dtw_nearest(NULL::walks, 's', $query, k => 5, band => 2)";
my $expected = run("SET timewarp.enable_topk = off; SELECT $distance FROM copy ORDER BY 1 LIMIT 5");
is(run($nearest), $expected, 'dtw_nearest gives the answer of one table');

# The rows that each shard sent, from the plan of the first statement that searches.
sub rows_sent {
    my $plans = messages_of("LOAD 'auto_explain'; SET auto_explain.log_min_duration = 0;
        SET auto_explain.log_analyze = on; SET auto_explain.log_nested_statements = on;
        SET auto_explain.log_level = notice; " . shift);
    return join ' ', $plans =~ /Foreign Scan on walks_.*actual .*? rows=(\d+)/g;
}
is(rows_sent($nearest), '5 5', 'each shard sends k rows');

my $ordered = "SELECT id FROM walks ORDER BY $distance, id";
my @shapes = (
    [ "$ordered LIMIT 7", '7 7' ],
    [ "$ordered LIMIT 7 OFFSET 4", '11 11' ],
    [ "$ordered LIMIT (SELECT 3) OFFSET (SELECT NULL::int)", '3 3' ],
    [ "$ordered LIMIT (SELECT NULL::int) OFFSET 590", '200 200' ],
    [ "$ordered LIMIT 9223372036854775807 OFFSET 590", '200 200' ],
    [ "SELECT id FROM walks ORDER BY s <-> $query NULLS FIRST, id LIMIT 15", '15 15' ],
    [ "SELECT id FROM walks ORDER BY dtw_substring('[3,0,3,0,3]', s), id LIMIT 4", '4 4' ],
    [ "SELECT id, walks FROM walks WHERE id > 300 AND (SELECT true) ORDER BY $distance, id LIMIT 6", '6 6' ],
    [ "SELECT id FROM walks WHERE id % 3 = 1 ORDER BY $distance, id LIMIT 6", '6' ],
    [
        "SET plan_cache_mode = force_generic_plan; PREPARE p AS SELECT id FROM walks WHERE id > \$3
         ORDER BY dtw(s, \$1), id LIMIT \$2; EXECUTE p($query, 8, 100)", '8 8'
    ],
    # The shards cannot check this condition, so they must not stop at k.
    [ "SELECT id FROM walks WHERE id + random() * 0 > 560 ORDER BY $distance, id LIMIT 6" ],
    [ "SELECT id FROM walks JOIN generate_series(1, 40) id USING (id) ORDER BY $distance, id LIMIT 6" ],
    [
        "SELECT id FROM (SELECT id FROM walks ORDER BY $distance
         FETCH FIRST 4 ROWS WITH TIES) x ORDER BY id"
    ],
    [
        "SELECT c.id, x.id FROM copy c, LATERAL (SELECT id FROM walks ORDER BY s <-> c.s, id LIMIT 2) x
         WHERE c.id < 5 ORDER BY 1, 2", '2 2'
    ],);
for (@shapes) {
    my ($sql, $sent) = @$_;
    my $name = $sql =~ s/\s+/ /gr;
    is(run($sql), run("SET timewarp.enable_topk = off; " . $sql =~ s/\bwalks\b/copy/gr), "rows of $name");
    is(rows_sent($sql), $sent, "rows sent for $name") if defined $sent;
}
is(rows_sent("SELECT id FROM walks_east ORDER BY dtw(s, $query) LIMIT 3"), '3', 'a foreign table alone');
my $union = "SELECT id FROM (TABLE walks_east UNION ALL TABLE walks_west) x ORDER BY $distance LIMIT 3";
is(rows_sent($union), '3 3', 'a UNION ALL of shards');

run("ANALYZE walks; ALTER SERVER east OPTIONS (ADD use_remote_estimate 'true')");
is(rows_sent($nearest), '5 5', 'statistics and remote estimates change nothing');
run("ALTER SERVER east OPTIONS (DROP use_remote_estimate)");

run("CREATE ROLE analyst; GRANT USAGE ON SCHEMA tw TO analyst; GRANT SELECT ON walks TO analyst;
     ALTER TABLE walks ENABLE ROW LEVEL SECURITY; CREATE POLICY late ON walks USING (id > 400)");
my $owner = run('SELECT current_user');
run("ALTER USER MAPPING FOR PUBLIC SERVER $_ OPTIONS (ADD user '$owner')") for qw(east west);
is( run("SET ROLE analyst; $nearest"),
    run("SELECT $distance FROM copy WHERE id > 400 ORDER BY 1 LIMIT 5"),
    "the parent's privileges and row security apply");

# Each shard reads through a view that waits for a lock held here. Both wait at once.
my @holders;
for my $shard ($east, $west) {
    $shard->safe_psql('postgres', "CREATE VIEW gated AS SELECT * FROM walks
        WHERE (SELECT pg_advisory_xact_lock_shared(1) IS NOT NULL)");
    run('ALTER FOREIGN TABLE walks_' . $shard->name . " OPTIONS (SET table_name 'gated')");
    push @holders, $shard->background_psql('postgres');
    $holders[-1]->query_safe('SELECT pg_advisory_lock(1)');
}
my $search = $coordinator->background_psql('postgres');
$search->query_until(qr/started/, "\\echo started\n$nearest;\n");
for my $shard ($east, $west) {
    ok($shard->poll_query_until('postgres', 'SELECT count(*) = 1 FROM pg_locks WHERE NOT granted'),
        $shard->name . ' has begun before any shard has answered');
}
$_->quit for @holders;
like($search->query_safe(''), qr/\Q$expected\E/, 'and the search then ends');
$search->quit;

$west->append_conf('postgresql.conf', "session_preload_libraries = auto_explain
    auto_explain.log_min_duration = 0");
$west->restart;
run($nearest);
ok($west->wait_for_log(qr/Custom Scan \(DtwTopK\)/), 'a shard prunes by itself');

run("ALTER SERVER west OPTIONS (SET async_capable 'false')");
my ($messages, $rows) = messages_of($nearest);
like($messages, qr/NOTICE:  server "west" does not search at the same time/, 'a shard that is not async');
is($rows, $expected, 'still answers');
run("ALTER SERVER west OPTIONS (SET async_capable 'true', DROP extensions)");
like(
    scalar messages_of($nearest),
    qr/ERROR:  server "west" does not list pg_timewarp in its "extensions" option.*ADD extensions 'pg_timewarp'/s,
    'a server without the extensions option is named');
is(run("SELECT $distance FROM walks ORDER BY 1 LIMIT 5"), $expected, 'a plain query reads all its rows instead');
run("ALTER SERVER west OPTIONS (ADD extensions 'plpgsql, pg_timewarp')");
is(run($nearest), $expected, 'the option may list other extensions');

$west->stop('immediate');
($messages, $rows) = messages_of($nearest);
like($messages, qr/ERROR:  could not connect to server "west"/, 'a shard that is down is an error');
is($rows, '', 'and gives no short answer');

done_testing();
