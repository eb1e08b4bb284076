CARGO ?= cargo
POREFLUX = $(CARGO) run --release --locked --quiet --package poreflux-cli --

.PHONY: help demo test install wheel packages

help:
	@echo "make demo      solve a nucleus with 2,001 pores"
	@echo "make test      run the tests"
	@echo "make install   put poreflux in cargo's bin folder"
	@echo "make wheel     build the Python package into dist/, with GSL and OpenBLAS inside it"
	@echo "               (for glibc 2.28 and later if micromamba is installed, else for this system)"
	@echo "make packages  install GSL, OpenBLAS and a C compiler if missing (the others do this too)"

demo: packages
	$(CARGO) build --release --locked --package poreflux-cli
	$(POREFLUX) layout fibonacci --count 2001 --area-fraction 0.02 | $(POREFLUX) solve -

test: packages
	$(CARGO) test --locked

install: packages
	$(CARGO) install --locked --path crates/cli

wheel: packages
	@sh scripts/packages.sh venv
	sh scripts/wheel.sh

packages:
	@command -v $(firstword $(CARGO)) >/dev/null || \
		{ echo "poreflux needs Rust 1.95 or later: see https://rustup.rs" >&2; exit 1; }
	@sh scripts/packages.sh cc pkg-config gsl openblas

# Homebrew keeps OpenBLAS off the default search path.
ifneq ($(shell command -v brew),)
export PKG_CONFIG_PATH := $(shell brew --prefix)/opt/openblas/lib/pkgconfig:$(PKG_CONFIG_PATH)
endif
