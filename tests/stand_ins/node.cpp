// Preloaded, this shows a program another machine:
//   STAND_IN_ONLINE                      its processors
//   STAND_IN_FIRST, STAND_IN_ALLOWED     those of the process's affinity
//   STAND_IN_ROOT                        a folder with its /proc/self/cgroup, /proc/self/mountinfo and /sys/fs/cgroup
//   STAND_IN_NODE                        its name; its locks then hold against no other process

#include <dlfcn.h>
#include <fcntl.h>
#include <sched.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <cerrno>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <string>

namespace {

long setting(const char* name) {
    const char* text = std::getenv(name);
    return text != nullptr ? std::strtol(text, nullptr, 10) : 0;
}

template <class Function>
Function* real(const char* name) {
    return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's own names are reserved.
long sysconf(int name) noexcept {
    return name == _SC_NPROCESSORS_ONLN ? setting("STAND_IN_ONLINE") : real<long(int)>("sysconf")(name);
}

int sched_getaffinity(pid_t /*process*/, std::size_t bytes, cpu_set_t* set) noexcept {
    if (8 * static_cast<long>(bytes) < setting("STAND_IN_ONLINE")) {
        errno = EINVAL;
        return -1;
    }
    CPU_ZERO_S(bytes, set);
    for (long index = 0; index < setting("STAND_IN_ALLOWED"); ++index)
        CPU_SET_S(setting("STAND_IN_FIRST") + index, bytes, set);
    return 0;
}

int uname(utsname* names) noexcept {
    const int result = real<int(utsname*)>("uname")(names);
    if (const char* node = std::getenv("STAND_IN_NODE"))
        std::string(node).append(1, '\0').copy(names->nodename, sizeof names->nodename);
    return result;
}

// NOLINTNEXTLINE(modernize-avoid-variadic-functions): so glibc declares it.
int fcntl(int descriptor, int command, ...) {
    if (command == F_OFD_SETLK && std::getenv("STAND_IN_NODE") != nullptr) return 0;
    std::va_list rest;
    va_start(rest, command);
    void* argument = va_arg(rest, void*);
    va_end(rest);
    return real<int(int, int, ...)>("fcntl")(descriptor, command, argument);
}

/// The one that file streams call.
FILE* fopen64(const char* path, const char* mode) {
    std::string name = path;
    if (name.starts_with("/sys/fs/cgroup") || name == "/proc/self/cgroup" || name == "/proc/self/mountinfo") {
        const char* root = std::getenv("STAND_IN_ROOT");
        name.insert(0, root != nullptr ? root : "/nowhere");
    }
    return real<FILE*(const char*, const char*)>("fopen64")(name.c_str(), mode);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
