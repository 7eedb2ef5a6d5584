from ccttp_cli.main import main

main()
