/* Under LD_PRELOAD, it reports 128 cores, however a library asks. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <string.h>
#include <unistd.h>
static int all(size_t size, void *set) { memset(set, 0, size); memset(set, 255, size < 16 ? size : 16); return 0; }
int sched_getaffinity(int process, size_t size, void *set) { return all(size, set); }
int pthread_getaffinity_np(unsigned long thread, size_t size, void *set) { return all(size, set); }
long sysconf(int name) {
    if (name == _SC_NPROCESSORS_CONF || name == _SC_NPROCESSORS_ONLN) return 128;
    return ((long (*)(int)) dlsym(RTLD_NEXT, "sysconf"))(name);
}
