"""Put into an unpacked wheel the licences of the libraries and the Rust crates that it carries.

Usage: licences.py MODULE WHEEL, with the native module as cargo linked it, and the wheel's folder.
"""

import json
import re
import shutil
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

NOTICE = re.compile(r"licen[cs]e|copying|copyright|notice", re.IGNORECASE)
# Some crates name their licence and carry no text. These words show that another has brought it.
STANDARD_TEXTS = {
    "Apache-2.0": "Apache License",
    "GPL-3.0": "GNU GENERAL PUBLIC LICENSE",
    "MIT": "Permission is hereby granted, free of charge",
}


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def answer(*command: str | Path) -> str:
    """What a package manager prints, or nothing if it is not there or does not know."""
    if shutil.which(command[0]) is None:
        return ""
    done = subprocess.run(command, capture_output=True, text=True)
    return done.stdout if done.returncode == 0 else ""


def of_conda(library: Path) -> dict[str, Path]:
    prefix = library.parents[1]
    for record in prefix.glob("conda-meta/*.json"):
        package = json.loads(record.read_text())
        if str(library.relative_to(prefix)) in package["files"]:
            unpacked = Path(package["extracted_package_dir"])
            return {
                str(file.relative_to(folder)): file
                for folder in (unpacked / "info/licenses", unpacked / "share/licenses")
                for file in folder.rglob("*")
                if file.is_file()
            }
    return {}


def of_dpkg(library: Path) -> dict[str, Path]:
    package = answer("dpkg", "--search", "*" + str(library).removeprefix("/usr")).split(":")[0]
    if not package:
        return {}
    notice = Path("/usr/share/doc", package, "copyright")
    common = re.findall(r"/usr/share/common-licenses/[\w.-]*\w", notice.read_text())
    return {file.name: file for file in [notice, *map(Path, common)]}


def of_rpm(library: Path) -> dict[str, Path]:
    lines = answer("rpm", "--query", "--licensefiles", "--file", library).splitlines()
    return {Path(line).name: Path(line) for line in lines if line.startswith("/")}


def copy_for_libraries(module: Path, carried: Path, licences: Path) -> None:
    # Only the module as cargo linked it says where each library came from.
    loaded = [Path(path).resolve() for path in re.findall(r"=> (/.*) \(", output("ldd", module))]
    for library in carried.iterdir():
        # auditwheel adds a hash to the name.
        name = re.sub(r"-[0-9a-f]{8}\..*", "", library.name)
        original = next(path for path in loaded if path.name.startswith(f"{name}."))
        files = of_conda(original) or of_dpkg(original) or of_rpm(original)
        if not files:
            sys.exit(f"No licence was found for {original}. Build against a packaged library.")
        for place, file in files.items():
            copy = licences / name / place
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)


def linked_crates() -> list[dict[str, Any]]:
    """The crates in the module, our own among them, as `cargo metadata` describes them."""
    tree = "cargo tree --locked --package poreflux-python --edges normal --prefix none"
    linked = {tuple(line.split()[:2]) for line in output(*tree.split()).splitlines()}
    host = output("rustc", "--print", "host-tuple").strip()
    metadata = f"cargo metadata --locked --format-version 1 --filter-platform {host}"
    crates = json.loads(output(*metadata.split()))["packages"]
    return [crate for crate in crates if (crate["name"], f"v{crate['version']}") in linked]


def notices_of_crates(crates: list[dict[str, Any]]) -> str:
    """A list of the crates, and then each distinct notice under the files that hold it."""
    holders: defaultdict[str, list[str]] = defaultdict(list)
    for crate in crates:
        folder = Path(crate["manifest_path"]).parent
        for file in sorted(folder.rglob("*")):
            if NOTICE.search(file.name) and file.is_file():
                text = file.read_text(encoding="utf-8", errors="replace").strip()
                holders[text].append(
                    f"{crate['name']}-{crate['version']}/{file.relative_to(folder)}"
                )

    texts = "\n".join(holders)
    at_hand = [name for name, words in STANDARD_TEXTS.items() if words in texts]
    with_text = {file.split("/")[0] for files in holders.values() for file in files}
    lines = ["Compiled into poreflux are Rust's standard library (MIT OR Apache-2.0) and:", ""]
    for crate in crates:
        name, licence = f"{crate['name']}-{crate['version']}", crate["license"] or "see below"
        if name not in with_text and not any(known in licence for known in at_hand):
            sys.exit(f"The crate {name} carries no licence text, and none is at hand for it.")
        authors = ", by " + ", ".join(crate["authors"]) if crate["authors"] else ""
        lines.append(f"{name}: {licence}{authors}")
    for text, files in holders.items():
        lines += ["", "=" * 80, *files, "=" * 80, "", text]
    return "\n".join(lines) + "\n"


def main(module: Path, wheel: Path) -> None:
    licences = next(wheel.glob("*.dist-info")) / "licenses"
    copy_for_libraries(module, wheel / "poreflux.libs", licences)
    notices = notices_of_crates(linked_crates())
    (licences / "rust-crates.txt").write_text(notices, encoding="utf-8")
    # rustup's toolchains have the standard library's own notices. A system's Rust may not.
    documents = Path(output("rustc", "--print", "sysroot").strip(), "share/doc/rust")
    for file in documents.glob("COPYRIGHT-library.html"):
        shutil.copyfile(file, licences / "rust-standard-library.html")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
