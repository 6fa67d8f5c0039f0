from inspect_svc.cli import main

main(prog_name="gearqc")
