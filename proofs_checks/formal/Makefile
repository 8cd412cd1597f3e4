# `make` checks every proof, and builds the proved program as build/proved-barcode.

build/proved-barcode: CoqMakefile $(wildcard *.v program/*.v) program/driver.ml
	$(MAKE) -f CoqMakefile
	mkdir -p build
	cp program/Extract.v program/driver.ml build
	cd build && coqc -w -all -Q ../program Harmonic.program Extract.v
	cd build && ocamlfind ocamlopt -w -a -package zarith,str -linkpkg proved.mli proved.ml driver.ml -o proved-barcode

CoqMakefile: _CoqProject
	coq_makefile -f _CoqProject -o CoqMakefile

clean: CoqMakefile
	$(MAKE) -f CoqMakefile cleanall
	rm -rf build CoqMakefile CoqMakefile.conf

.PHONY: clean
