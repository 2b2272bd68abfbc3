from ledchain.cli import main

main()
