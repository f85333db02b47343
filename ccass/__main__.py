from ccass.site.cli import main

main()
