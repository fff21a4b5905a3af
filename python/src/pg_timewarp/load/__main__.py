from pg_timewarp.load.command import main

main()
