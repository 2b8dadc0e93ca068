from cpdbench.cli import main

main(prog_name="cpdbench")
