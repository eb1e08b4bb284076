#!/bin/sh
# Installs whichever of the named needs are missing, with apt, dnf or brew.
# Usage: packages.sh cc pkg-config gsl openblas parallel venv qemu slurm
set -eu

# Whether a program that calls $2 links against library $1, as the build would find it.
# Fedora has no openblas.pc.
links() (
    folder=$(mktemp -d)
    trap 'rm -rf "$folder"' EXIT
    echo "char $2(void); int main(void) { return $2(); }" >"$folder/probe.c"
    cc "$folder/probe.c" -o "$folder/probe" $(pkg-config --libs "$1" || echo "-l$1")
)

present() {
    case $1 in
        cc | pkg-config) command -v "$1" ;;
        gsl) pkg-config --exists gsl ;;
        openblas) links openblas dpotrf_ ;;
        # moreutils has another program of the same name.
        parallel) parallel --version | grep GNU ;;
        venv) python3 -c 'import ensurepip, venv' ;;
        qemu) command -v qemu-x86_64 ;;
        slurm) for tool in slurmctld slurmd sbatch munged ip; do
            PATH=$PATH:/usr/sbin command -v $tool || return 1
        done ;;
        *) return 1 ;;
    esac >/dev/null 2>&1 </dev/null
}

# The packages that meet need $2 under manager $1.
packages() {
    case $1:$2 in
        apt-get:cc) echo build-essential ;;
        apt-get:gsl) echo libgsl-dev ;;
        apt-get:openblas) echo libopenblas-dev ;;
        apt-get:venv) echo python3-venv ;;
        apt-get:slurm) echo slurmctld slurmd slurm-client munge iproute2 ;;
        apt-get:qemu | dnf:qemu) echo qemu-user ;;
        dnf:cc) echo gcc ;;
        dnf:pkg-config) echo pkgconf-pkg-config ;;
        dnf:gsl | dnf:openblas) echo "$2-devel" ;;
        dnf:slurm) echo slurm-slurmctld slurm-slurmd munge iproute ;;
        brew:cc) echo gcc ;;
        dnf:venv | brew:venv) echo python3 ;;
        *) echo "$2" ;;
    esac
}

missing=
for need in "$@"; do
    present "$need" || missing="$missing $need"
done
[ -n "$missing" ] || exit 0

wanted() {
    for need in $missing; do printf ' %s' "$(packages "$1" "$need")"; done
}

give_up() {
    echo "$1 Install the missing packages with one of these, then try again:"
    for manager in apt-get dnf brew; do echo "  $manager install$(wanted $manager)"; done
    exit 1
} >&2

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        give_up "You are not root, and there is no sudo."
    fi
}

echo "Installing what is missing:$missing" >&2
if command -v apt-get >/dev/null; then
    # One broken source must not block packages that the others have.
    as_root apt-get update -qq || true
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends $(wanted apt-get)
elif command -v dnf >/dev/null; then
    as_root dnf install -y $(wanted dnf)
elif command -v brew >/dev/null; then
    brew install $(wanted brew)
else
    give_up "This system has none of apt-get, dnf and brew."
fi
