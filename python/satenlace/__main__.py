from satenlace.cli import main

main()
