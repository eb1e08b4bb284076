//! Loading OpenBLAS with one thread. The solver asks for more when it has a matrix to factor.
//!
//! As it is loaded, OpenBLAS starts a thread for each core and maps 128 MiB for each, and if that
//! fails it tries for ever. Only the environment can prevent it, and `main` is too late. The loader
//! runs `.preinit_array` before any library's constructor, but the C library then goes back to the
//! original list of variables, which cannot grow. So two of its places are borrowed until the
//! program's own `.init_array` runs. Starting again with a new list costs 5 ms, and is the last resort.

use std::ffi::{CStr, c_char, c_int};
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use super::allocator::refuse;

const SETTINGS: [&CStr; 2] = [c"OPENBLAS_NUM_THREADS=1", c"OMP_NUM_THREADS=1"];
/// How the names start that the libraries read, whose places must not be borrowed.
const READ_BY_LIBRARIES: [&str; 7] = [
    "OPENBLAS", "GOTO", "OMP", "GOMP", "GFORTRAN", "LD_", "MALLOC",
];

/// OpenBLAS's `BUFFER_SIZE`, and a margin for the other libraries' constructors.
const FIRST_BUFFER: usize = 130 << 20;
/// What `openblas_get_parallel` returns in the OpenMP build, which maps a buffer as it is loaded.
const OPENMP: c_int = 2;

type Texts = *mut *const c_char;

unsafe extern "C" {
    safe fn openblas_get_parallel() -> c_int;
}

/// Each borrowed place, and what it held.
static BORROWED: [(AtomicPtr<*const c_char>, AtomicPtr<c_char>); 2] = [const {
    (
        AtomicPtr::new(ptr::null_mut()),
        AtomicPtr::new(ptr::null_mut()),
    )
}; 2];

#[used]
#[unsafe(link_section = ".preinit_array")]
static BEFORE_LIBRARIES: unsafe extern "C" fn(c_int, Texts, Texts) = before_libraries;

#[used]
#[unsafe(link_section = ".init_array")]
static AFTER_LIBRARIES: extern "C" fn() = after_libraries;

/// # Safety
///
/// Both lists must be the loader's: writable, lasting, and C strings up to a null pointer.
unsafe extern "C" fn before_libraries(_: c_int, arguments: Texts, environment: Texts) {
    // SAFETY: the walk stops at the null pointer, and each entry before it is a C string.
    let entry = |index| unsafe {
        (*environment.add(index))
            .as_ref()
            .map(|c| CStr::from_ptr(c))
    };
    let given: Vec<&CStr> = (0..).map_while(entry).collect();
    let is_read = |variable: &CStr| {
        READ_BY_LIBRARIES
            .iter()
            .any(|s| variable.to_bytes().starts_with(s.as_bytes()))
    };
    let mut spare = (0..given.len()).filter(|&place| !is_read(given[place]));
    let own = |setting| {
        given
            .iter()
            .position(|variable| name(variable) == name(setting))
    };
    if let [Some(first), Some(second)] =
        SETTINGS.map(|setting| own(setting).or_else(|| spare.next()))
    {
        for ((place, setting), (borrowed, held)) in
            [first, second].into_iter().zip(SETTINGS).zip(&BORROWED)
        {
            // SAFETY: the place is within the list, and no other thread exists yet.
            unsafe {
                borrowed.store(environment.add(place), Relaxed);
                held.store(
                    environment.add(place).replace(setting.as_ptr()).cast_mut(),
                    Relaxed,
                );
            }
        }
    } else {
        let variables = SETTINGS.into_iter().chain(given).map(CStr::as_ptr);
        let variables: Vec<_> = variables.chain([ptr::null()]).collect();
        // SAFETY: the path is the kernel's record of this program's, and both lists end with a null
        // pointer. If the call returns, OpenBLAS starts its own number of threads, which stay idle.
        unsafe {
            libc::execve(
                libc::getauxval(libc::AT_EXECFN) as *const c_char,
                arguments,
                variables.as_ptr(),
            )
        };
    }
    if openblas_get_parallel() == OPENMP && !can_map(FIRST_BUFFER) {
        refuse(
            "error: this build of OpenBLAS needs 128 MiB of memory to start. Allow more memory, or use its pthread build\n",
        );
    }
}

extern "C" fn after_libraries() {
    for (borrowed, held) in &BORROWED {
        // SAFETY: a pointer that is not null is a place in the loader's list, and `main` has not begun.
        if let Some(place) = unsafe { borrowed.load(Relaxed).as_mut() } {
            *place = held.load(Relaxed);
        }
    }
}

fn name(variable: &CStr) -> Option<&[u8]> {
    variable.to_bytes().split(|&byte| byte == b'=').next()
}

fn can_map(bytes: usize) -> bool {
    let access = libc::PROT_READ | libc::PROT_WRITE;
    let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    // SAFETY: a new mapping is made, and removed without being touched.
    unsafe {
        let start = libc::mmap(ptr::null_mut(), bytes, access, kind, -1, 0);
        start != libc::MAP_FAILED && libc::munmap(start, bytes) == 0
    }
}
